using CsCheck;

namespace Kinetic.Tests;

internal static class Seeded
{
    public static Gen<double> Among(params double[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    /// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForAll<T>(this Gen<T> generator, int cases, Action<T> property)
    {
        for (uint i = 0; i < cases; i++)
        {
            generator.Sample(property, seed: new PCG(i + 1, 20260101 + i).ToString(), iter: 1, threads: 1);
        }
    }
}
