using System.Globalization;

namespace Kinetic.Cli;

/// <summary>
/// This process's place among those that <c>mpirun</c> or <c>srun</c> started. No MPI library is needed to learn it.
/// </summary>
internal readonly record struct Launcher(int Rank, int Size)
{
    public static Launcher Detect(Func<string, string?> variable) =>
        From(variable, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE")
        ?? From(variable, "PMI_RANK", "PMI_SIZE")
        ?? From(variable, "SLURM_PROCID", "SLURM_STEP_NUM_TASKS")
        ?? (IsBatchScript(variable) ? null : From(variable, "SLURM_PROCID", "SLURM_NTASKS"))
        ?? new Launcher(0, 1);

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

        return
            int.TryParse(rankText, NumberStyles.None, CultureInfo.InvariantCulture, out int rank)
            && int.TryParse(sizeText, NumberStyles.None, CultureInfo.InvariantCulture, out int size)
            && rank < size
            ? new Launcher(rank, size)
            : throw new ArgumentException(
                $"The launcher set {rankName} to '{rankText}' and {sizeName} to '{sizeText}', but the rank must be from 0 to the size less 1."
            );
    }
}
