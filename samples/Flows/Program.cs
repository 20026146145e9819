using System.CommandLine;
using Flows;
using Kinetic.Solvers;

Argument<string> name = new("flow") { Description = "The flow.", DefaultValueFactory = _ => "shock" };
name.AcceptOnlyFromAmong([.. Catalogue.All.Select(flow => flow.Name), "plates", "argon"]);
Option<int[]> orders = new("--order")
{
    Description = "The closure's order; repeat it for several.",
    DefaultValueFactory = _ => [4, 6],
};
Option<double> tolerance = new("--tolerance")
{
    Description = "FlowClosure's tolerance.",
    DefaultValueFactory = _ => 1e-4,
};
Option<CollisionModel> model = new("--model") { Description = "The collision model, except for plates and argon." };
Option<bool> secondOrder = new("--second-order")
{
    Description = "Limited slopes, which plates and argon always have.",
};
Option<double> mach = new("--mach") { Description = "The shock's Mach number.", DefaultValueFactory = _ => 4 };
Option<int> nodes = new("--nodes") { Description = "The shock's nodes on each axis.", DefaultValueFactory = _ => 24 };
Option<string> folder = new("--output")
{
    Description = "The folder for the plot, and for each solver's table.",
    DefaultValueFactory = _ => "artifacts/flows",
};
RootCommand command = new("Runs a flow by the moment method and by DVM, compares them, and plots both.")
{
    name,
    orders,
    tolerance,
    model,
    secondOrder,
    mach,
    nodes,
    folder,
};
command.SetAction(given =>
{
    try
    {
        Report(given);
        return 0;
    }
    catch (Exception fault) when (fault is ArgumentException or IOException)
    {
        Console.Error.WriteLine(fault.Message);
        return 2;
    }
});
return command.Parse(args).Invoke();

void Report(ParseResult given)
{
    Reports reports = new(given.GetRequiredValue(orders), given.GetValue(tolerance), given.GetRequiredValue(folder));
    switch (given.GetRequiredValue(name))
    {
        case "plates":
            reports.ComparePlates();
            break;
        case "argon":
            reports.CompareArgon();
            break;
        case string other:
            Flow flow =
                other == "shock"
                    ? Catalogue.Shock(given.GetValue(mach), given.GetValue(nodes))
                    : Catalogue.All.Single(flow => flow.Name == other);
            reports.Compare(flow with { Model = given.GetValue(model), IsSecondOrder = given.GetValue(secondOrder) });
            break;
    }
}
