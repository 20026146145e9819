contains

  ! kinetic_error_message as a Fortran string.
  function kinetic_error_text() result(text)
    character(len=:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: length

    call c_f_pointer(kinetic_error_message(), letters, [huge(length)])
    length = 0
    do while (letters(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate(character(len=length) :: text)
    text = transfer(letters(:length), text)
  end function

  ! A coordinate of doubles along the dimension of its own name; or a single value, such as [time].
  integer(c_int) function kinetic_writer_numbers(writer, name, values) result(code)
    type(c_ptr), intent(in) :: writer
    character(len=*), intent(in) :: name
    real(c_double), intent(in), contiguous, target :: values(:)

    code = kinetic_writer_coordinate(writer, name // c_null_char, type=KINETIC_DOUBLES, values=c_loc(values), &
      length=size(values, kind=c_size_t))
  end function

  ! An attribute of text, such as units.
  integer(c_int) function kinetic_writer_text(writer, owner, name, text) result(code)
    type(c_ptr), intent(in) :: writer
    character(len=*), intent(in) :: owner, name, text
    character(kind=c_char), target :: letters(len(text) + 1)

    letters = transfer(text // c_null_char, letters)
    code = kinetic_writer_attribute(writer, owner // c_null_char, name // c_null_char, KINETIC_TEXTS, c_loc(letters), &
      len(text, kind=c_size_t))
  end function

  ! Stops the program with the cause, unless a call succeeded.
  subroutine kinetic_check(code)
    integer(c_int), intent(in) :: code

    if (code /= KINETIC_OK) error stop kinetic_error_text()
  end subroutine
