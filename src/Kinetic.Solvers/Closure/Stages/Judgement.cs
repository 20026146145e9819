using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>A solve's status, which goes by what was measured, however the solution was reached.</summary>
internal static class Judgement
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ClosureResult Of(
        Attempts attempts,
        in Request request,
        in ClosureOptions options,
        in Regularisation regularisation,
        double threshold,
        bool isWarm
    )
    {
        double error = attempts.Solution.Measured.Error(request.Cell.Given);
        if (error > options.Tolerance && attempts.Solution.Measured.IsBound)
        {
            attempts.Problem.Measure(attempts.Solution);
            error = attempts.Solution.Measured.Error(request.Cell.Given);
        }

        error = Math.Min(error, double.MaxValue);
        bool isEquilibrium = regularisation.Blend == 1;

        // The Maxwellian takes no notice of a prior, so it is not that problem's answer even if it has the moments.
        bool isMet = error <= options.Tolerance && !(isEquilibrium && request.HasPrior);
        double lambda = regularisation.Lower(options.Lambda);
        ClosureStatus status = ClosureStatus.Converged;
        if (!isMet)
        {
            status =
                regularisation.Blend > 0 || !request.Cell.FitsFlatAxes ? ClosureStatus.Blended : ClosureStatus.Inexact;
        }
        else if (lambda < options.Lambda)
        {
            status = ClosureStatus.LambdaLowered;
        }
        else if (options.HasThreshold && threshold < options.Threshold)
        {
            status = ClosureStatus.ThresholdLowered;
        }

        // A lower λ or default threshold is an answer in itself, however the search for it ended.
        if (attempts.Counter.IsSpent && (!isMet || status == ClosureStatus.ThresholdLowered))
        {
            status = ClosureStatus.StepLimit;
        }

        (double resolution, double containment) = request.Cell.Bulk.FitTo(attempts.Problem.Grid);
        return new ClosureResult(
            status,
            attempts.Counter.Steps,
            error,
            lambda,
            threshold,
            isMet ? 0 : regularisation.Blend
        )
        {
            Stage =
                isEquilibrium ? ClosureStage.Equilibrium
                : attempts.Counter.Rescues > 0 ? ClosureStage.Rescue
                : isWarm ? ClosureStage.WarmStart
                : ClosureStage.Newton,
            Resolution = resolution,
            Containment = containment,
        };
    }
}
