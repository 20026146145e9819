using Kinetic.Solvers;

namespace Kinetic.Cli.Arguments;

/// <summary>What the options ask for: the default method's settings, or one of the paper's methods.</summary>
internal sealed record Request(int Order, ErrorBound Bound = default, int? Tile = null, NamedMethod? Named = null);

/// <summary>The options that say how to compress.</summary>
internal sealed class MethodArguments(Verb verb)
{
    private readonly Func<int?> _order = verb.Option<int?>(
        "--order",
        "Keep the moments up to this total order, from 2 to 10. By default 4."
    );
    private readonly Func<bool> _conserved = verb.Option<bool>(
        "--conserved",
        "In place of an order: keep only density, momentum and energy."
    );
    private readonly Func<string?> _method = verb.Option<string>(
        "--method",
        "coded (the default), tucker, pure-tucker or sparse, which keep the moments; hosvd or lrmr, which do not."
    );
    private readonly Func<double?> _tolerance = verb.Option<double?>(
        "--tolerance",
        "The relative L2 error allowed in each cell, from 1e-12. By default 1e-2."
    );
    private readonly Func<double?> _pointwise = verb.Option<double?>(
        "--pointwise",
        "In place of a tolerance: the relative error allowed at every node, such as 0.05."
    );
    private readonly Func<double?> _floor = verb.Option<double?>(
        "--floor",
        "A node at or below this, in the units of f, stays so. With --pointwise it need only stay small. By default 0."
    );
    private readonly Func<string?> _relativeTo = verb.Option<string>(
        "--relative-to",
        "With maxwellian, the tolerance is a share of each cell's distance from its Maxwellian, as a restart needs."
    );
    private readonly Func<bool> _nonNegative = verb.Option<bool>(
        "--non-negative",
        "Leave no negative value wherever the moments allow that, even if the error then exceeds the tolerance."
    );
    private readonly Func<bool> _fast = verb.Option<bool>("--fast", "Search less: faster, and a little larger.");
    private readonly Func<double?> _momentTolerance = verb.Option<double?>(
        "--moment-tolerance",
        "The moment error allowed in each cell, from 1e-12, the default, to 1e-2."
    );
    private readonly Func<int?> _tile = verb.Option<int?>(
        "--tile",
        "The cells along the side of a tile, whose cells are coded together. 1 codes each alone. By default a tile has up to 32 MiB of values."
    );
    private readonly Func<string?> _rank = verb.Option<string>(
        "--rank",
        "In place of a tolerance: 8, or 16,8,4. It makes tucker the default method."
    );
    private readonly Func<double?> _lambda = verb.Option<double?>(
        "--lambda",
        "For sparse, in place of a tolerance: the penalty, in the units of f."
    );
    private readonly Func<double?> _keep = verb.Option<double?>(
        "--keep",
        "For sparse, in place of a tolerance: the share of nodes to keep, such as 0.1."
    );
    private readonly Func<double?> _threshold = verb.Option<double?>(
        "--threshold",
        "For sparse: drop nodes that shrink below this share of their value. By default 1e-7."
    );
    private readonly Func<int?> _steps = verb.Option<int?>("--steps", "For lrmr: the most steps. By default 500.");

    public Request Read()
    {
        int order = Values.Order(_order() ?? 4);
        string method = _method() ?? (_rank() is null ? "coded" : "tucker");
        verb.RefuseOptions(
            $"--method {method}",
            method == "coded"
                ? ["--rank"]
                :
                [
                    "--pointwise",
                    "--floor",
                    "--tile",
                    "--moment-tolerance",
                    "--conserved",
                    "--relative-to",
                    "--non-negative",
                    "--fast",
                ]
        );
        verb.RefuseOptions(
            $"--method {method}",
            method == "sparse" ? ["--rank"] : ["--lambda", "--keep", "--threshold"]
        );
        verb.RefuseOptions($"--method {method}", method == "lrmr" ? "" : "--steps");
        return method switch
        {
            "coded" => Coded(order),
            "sparse" => Sparse(order),
            _ => LowRank(method, order),
        };
    }

    private Request Coded(int order)
    {
        verb.RefuseOptions("--pointwise", _pointwise() is null ? [] : ["--tolerance", "--relative-to"]);
        verb.RefuseOptions("--conserved", _conserved() ? "--order" : "");
        ErrorBound bound = _pointwise() is double pointwise
            ? ErrorBound.Pointwise(pointwise)
            : ErrorBound.L2(_tolerance() ?? 1e-2);
        bound = bound.WithFloor(_floor() ?? 0);
        bound = _momentTolerance() is double momentTolerance ? bound.WithMomentTolerance(momentTolerance) : bound;
        bound = _nonNegative() ? bound.NonNegative() : bound;
        bound = _fast() ? bound.Fast() : bound;
        bound = _relativeTo() switch
        {
            null => bound,
            "maxwellian" => bound.RelativeToMaxwellian(),
            string other => throw new ArgumentException(
                $"There is no --relative-to {Files.Quote(other)}. The only choice is maxwellian."
            ),
        };
        return new(_conserved() ? Moments.Conserved : order, bound, _tile());
    }

    private Request Sparse(int order)
    {
        (FormattableString request, Methods.Thinning thin) = ChooseThinning();
        string threshold = _threshold() is null ? "" : FormattableString.Invariant($", threshold {_threshold()}");
        string settings = $"sparse, order {order}, {FormattableString.Invariant(request)}{threshold}";
        return new(
            order,
            Named: new(
                settings,
                grid => Methods.Sparse(grid, order, _threshold(), thin),
                IsForSize: _tolerance() is not null
            )
        );
    }

    private Request LowRank(string method, int order)
    {
        Truncation truncation = Values.RanksOrTolerance(_rank(), _tolerance());
        Func<VelocityGrid, Method> newMethod = method switch
        {
            "tucker" or "pure-tucker" => grid =>
                Methods.Tucker(grid, order, truncation, isPure: method == "pure-tucker"),
            "hosvd" => grid => Methods.Hosvd(grid, order, truncation),
            "lrmr" when _rank() is null => throw new ArgumentException("--method lrmr needs --rank."),
            "lrmr" => grid => Methods.Recovery(grid, order, truncation, _steps()),
            _ => throw new ArgumentException(
                $"There is no --method {Files.Quote(method)}. Choose coded, tucker, pure-tucker, sparse, hosvd or lrmr."
            ),
        };
        string cut = _rank() is string rank
            ? $"rank {rank}"
            : FormattableString.Invariant($"tolerance {truncation.Tolerance}");
        string settings = $"{method}, order {order}, {cut}{(_steps() is int steps ? $", {steps} steps" : "")}";
        return new(order, Named: new(settings, newMethod, IsForSize: method == "tucker" && _rank() is null));
    }

    private (FormattableString Request, Methods.Thinning Thin) ChooseThinning() =>
        (_lambda(), _keep(), _tolerance()) switch
        {
            (double lambda, null, null) => ($"lambda {lambda}", (sparse, f, cell) =>
                sparse.WithLambda(f, lambda, cell)
            ),
            (null, double share, null) => ($"keep {share}", (sparse, f, cell) => sparse.Keeping(f, share, cell)),
            (null, null, double tolerance) => ($"tolerance {tolerance}", (sparse, f, cell) =>
                sparse.Within(f, tolerance, cell)
            ),
            _ => throw new ArgumentException("--method sparse needs exactly one of --lambda, --keep and --tolerance."),
        };
}
