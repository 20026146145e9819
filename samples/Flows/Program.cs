using System.CommandLine;
using Flows;
using Kinetic.Solvers;

Argument<string> name = new("flow") { Description = "The flow.", DefaultValueFactory = _ => "shock" };
name.AcceptOnlyFromAmong([
    .. Catalogue.All.Select(flow => flow.Name),
    "plates",
    "poiseuille",
    "argon",
    "shear",
    "cylinder",
    "landau",
    "nitrogen",
    "mixture",
]);
Option<int[]> pieces = new("--pieces")
{
    Description = "An order to run on the flow's pieces; repeat it for several. By default, the flow's own.",
};
Option<int[]> orders = new("--order")
{
    Description = "An order to run on the whole, even grid; repeat it for several.",
};
Option<int> refinement = new("--refine") { Description = "Cut each slab of the flow's pieces into so many more." };
Option<double?> tolerance = new("--tolerance") { Description = "FlowClosure's tolerance." };
Option<CollisionModel> model = new("--model")
{
    Description = "The collision model, except for plates, poiseuille and argon.",
};
Option<bool> secondOrder = new("--second-order")
{
    Description = "Limited slopes, which plates, poiseuille and argon always have.",
};
Option<bool> imex = new("--imex") { Description = "Second order with implicit collisions, for a dense gas." };
Option<double?> mach = new("--mach")
{
    Description = "The Mach number of a shock (4), or of the block or the body (5).",
};
Option<int> nodes = new("--nodes")
{
    Description = "The nodes on each axis of the shock's even grid.",
    DefaultValueFactory = _ => 24,
};
Option<string> folder = new("--output")
{
    Description = "The folder for the plot, and for each solver's table.",
    DefaultValueFactory = _ => "artifacts/flows",
};
RootCommand command = new("Runs a flow by the moment method and by DVM, compares them, and plots both.")
{
    name,
    pieces,
    orders,
    refinement,
    tolerance,
    model,
    secondOrder,
    imex,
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
    int[] whole = given.GetValue(orders) ?? [];
    int?[] cut = [.. (given.GetValue(pieces) ?? []).Select(order => (int?)order)];
    bool isDefault = cut.Length + whole.Length == 0;
    Reports reports = new(isDefault ? [null] : cut, whole, given.GetValue(tolerance), given.GetRequiredValue(folder));
    switch (given.GetRequiredValue(name))
    {
        case "plates":
            reports.ComparePlates();
            break;
        case "poiseuille":
            reports.ComparePoiseuille();
            break;
        case "argon":
            reports.CompareArgon();
            break;
        case "shear":
            reports.CompareSchemes(given.GetValue(model));
            break;
        case "cylinder":
            Cylinder.Report(given.GetRequiredValue(folder));
            break;
        case "landau":
            Landau.Report(given.GetRequiredValue(folder));
            break;
        case "nitrogen":
            RealShocks.ReportNitrogen(given.GetValue(mach) ?? 4, given.GetRequiredValue(folder));
            break;
        case "mixture":
            RealShocks.ReportMixture(given.GetValue(mach) ?? 4, given.GetRequiredValue(folder));
            break;
        case string other:
            Flow flow = other switch
            {
                "shock" => Shocks.Standing(given.GetValue(mach) ?? 4, given.GetValue(nodes)),
                "block" => Catalogue.Block(given.GetValue(mach) ?? 5),
                "body" => Catalogue.Body(given.GetValue(mach) ?? 5),
                _ => Catalogue.All.Single(flow => flow.Name == other),
            };
            Scheme scheme =
                given.GetValue(imex) ? Scheme.Imex
                : given.GetValue(secondOrder) ? Scheme.Split
                : Scheme.FirstOrder;
            reports.Compare(
                flow.Refined(given.GetValue(refinement)) with
                {
                    Model = given.GetValue(model),
                    Scheme = scheme,
                }
            );
            break;
    }
}
