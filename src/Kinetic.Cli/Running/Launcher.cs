using System.Globalization;

namespace Kinetic.Cli;

/// <summary>
/// This process's place among those that <c>mpirun</c> or <c>srun</c> started. No MPI library is needed to learn it.
/// </summary>
internal readonly record struct Launcher(int Rank, int Size)
{
    private static readonly string[] RankNames =
    [
        "OMPI_COMM_WORLD_RANK",
        "PMI_RANK",
        "PMI_ID",
        "PMIX_RANK",
        "PALS_RANKID",
        "ALPS_APP_PE",
        "SLURM_PROCID",
    ];

    public static Launcher Alone => new(0, 1);

    public static Launcher Detect(Func<string, string?> variable)
    {
        if (
            (From(variable, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE") ?? From(variable, "PMI_RANK", "PMI_SIZE"))
            is Launcher mpi
        )
        {
            return mpi;
        }

        if (
            Array.Find(["PMI_ID", "PALS_RANKID", "ALPS_APP_PE"], name => variable(name) is { Length: > 0 })
            is string sizeless
        )
        {
            throw new ArgumentException(
                $"The launcher set {sizeless}, but gave no size. Give the number of ranks with --share, or pass --no-share."
            );
        }

        // In the shell of srun --pty, only task 0 runs what is typed.
        if (variable("SLURM_PTY_PORT") is not null)
        {
            return Alone;
        }

        return From(variable, "SLURM_PROCID", "SLURM_STEP_NUM_TASKS")
            ?? (IsBatchScript(variable) ? null : From(variable, "SLURM_PROCID", "SLURM_NTASKS"))
            ?? Alone;
    }

    /// <summary>Reads RANK/SIZE, or a SIZE whose rank the launcher gives.</summary>
    public static Launcher Parse(string text, Func<string, string?> variable) =>
        text.Split('/') switch
        {
            [string rank, string size] => Of(rank, size),
            [string size] => Of(RankNames.Select(variable).FirstOrDefault(rank => rank is { Length: > 0 }), size),
            _ => null,
        }
        ?? throw new ArgumentException(
            $"--share {Files.Quote(text)} must be RANK/SIZE, with the rank from 0 to the size less 1; or SIZE under a launcher."
        );

    private static Launcher? Of(string? rankText, string sizeText) =>
        int.TryParse(rankText, NumberStyles.None, CultureInfo.InvariantCulture, out int rank)
        && int.TryParse(sizeText, NumberStyles.None, CultureInfo.InvariantCulture, out int size)
        && rank < size
            ? new Launcher(rank, size)
            : null;

    // A batch script sees rank 0 of the job's tasks although it runs alone. Only srun starts a numbered step.
    private static bool IsBatchScript(Func<string, string?> variable) =>
        variable("SLURM_JOB_ID") is not null
        && variable("SLURM_PROCID") == "0"
        && !int.TryParse(
            variable("SLURM_STEP_ID") ?? variable("SLURM_STEPID"),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out _
        );

    private static Launcher? From(Func<string, string?> variable, string rankName, string sizeName)
    {
        if (variable(rankName) is not { Length: > 0 } rankText || variable(sizeName) is not { Length: > 0 } sizeText)
        {
            return null;
        }

        return Of(rankText, sizeText)
            ?? throw new ArgumentException(
                $"The launcher set {rankName} to '{rankText}' and {sizeName} to '{sizeText}', but the rank must be from 0 to the size less 1."
            );
    }
}
