# Turns each prototype in kinetic.h that returns a code into FORWARD(name, (parameters), (arguments)).
/^int kinetic_/ { prototype = ""; inside = 1 }
inside { prototype = prototype $0 }
inside && /;/ {
  inside = 0
  split(prototype, parts, /[()]/)
  count = split(parts[2], parameters, ",")
  arguments = ""
  for (i = 1; i <= count; i++) {
    sub(/\[.*/, "", parameters[i])
    sub(/.*[ *]/, "", parameters[i])
    arguments = arguments (i > 1 ? ", " : "") parameters[i]
  }
  print "FORWARD(" substr(parts[1], 5) ", (" parts[2] "), (" arguments "))"
}
