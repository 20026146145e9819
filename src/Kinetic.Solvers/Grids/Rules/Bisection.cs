namespace Kinetic.Solvers.Grids.Rules;

/// <summary>Roots for setting up a grid, where certainty counts and speed does not.</summary>
internal static class Bisection
{
    private const int Halvings = 100;

    /// <summary>The point between two others from which on a test holds.</summary>
    public static double Find(double low, double high, Func<double, bool> isAbove)
    {
        for (int i = 0; i < Halvings; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = isAbove(middle) ? (low, middle) : (middle, high);
        }

        return (low + high) / 2;
    }
}
