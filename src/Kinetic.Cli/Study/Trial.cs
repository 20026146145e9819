using Kinetic.Solvers;

namespace Kinetic.Cli.Study;

/// <summary>A known distribution that methods try to reproduce.</summary>
/// <param name="Name">For people. It may come from a user's file.</param>
/// <param name="Key">Our own word for it in file names.</param>
/// <param name="Grid">The grid.</param>
/// <param name="Truth">f, at density 1.</param>
/// <param name="Slice">The iz of the slices in the figures.</param>
/// <param name="IsSymmetric">
/// Whether its next moments are zero, so that only their absolute error means anything.
/// </param>
internal sealed record Subject(string Name, string Key, VelocityGrid Grid, double[] Truth, int Slice, bool IsSymmetric)
{
    public string Note { get; init; } = "";

    /// <summary>The grid of the file that it came from, in its own units.</summary>
    public VelocityGrid? OwnGrid { get; init; }

    public double[] SliceOf(double[] f) =>
        f.AsSpan(Slice * Grid.X.Count * Grid.Y.Count, Grid.X.Count * Grid.Y.Count).ToArray();
}

/// <summary>A method as the tables and legends name it, and the value of its parameter that is followed in time.</summary>
internal sealed record Approach(string Key, string Label, string Parameter, bool UsesKnownF, double Typical)
{
    public static readonly Approach Entropy = new("speq", "SPEQ", "lambda", false, 0);
    public static readonly Approach Divergence = new("speq-kl", "SPEQ-KL (uses f)", "lambda", true, 1);
    public static readonly Approach Recovery = new("lrmr", "LRMR", "rank", false, 4);
    public static readonly Approach EntropicRecovery = new("entropic-lrmr", "Entropic LRMR", "rank", false, 4);
    public static readonly Approach Tucker = new(
        "moment-exact-tucker",
        "Moment-exact Tucker (uses f)",
        "rank",
        true,
        16
    );
    public static readonly Approach Coded = new("coded", "Coded (uses f)", "tolerance", true, 1e-2);

    /// <summary>In the order of their colours.</summary>
    public static readonly Approach[] All = [Entropy, Recovery, Tucker, Divergence, Coded, EntropicRecovery];
}

/// <summary>What a trial measured. The table of the paper's study has one row for each.</summary>
internal sealed record Outcome(
    Trial Trial,
    string Status,
    int Freedom,
    double L2,
    double NextAbsolute,
    double NextRelative,
    double NextSum,
    double MomentError,
    double Peak,
    double[] Slice
)
{
    public double Share => (double)Freedom / Trial.Subject.Grid.Count;
}

/// <summary>One method, with one setting, on one subject.</summary>
internal sealed record Trial(Subject Subject, Approach Approach, int Order, double Parameter, double Threshold = 0);
