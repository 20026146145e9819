namespace Kinetic.Tests;

/// <summary>The table of gases.</summary>
public class SpeciesTests
{
    private const double Density = 1e21;
    private const double K = Species.Boltzmann;

    [Theory]
    [InlineData("helium", 1.865e-5)]
    [InlineData("argon", 2.117e-5)]
    [InlineData("xenon", 2.107e-5)]
    [InlineData("nitrogen", 1.656e-5)]
    [InlineData("oxygen", 1.919e-5)]
    [InlineData("air", 1.719e-5)]
    public void EachGasHasItsMeasuredViscosityAtTheIcePoint(string name, double viscosity)
    {
        Species gas = Species.All.Single(gas => gas.Name == name);
        Naive.AssertNear(viscosity, gas.Viscosity(273), 0.01);
        Naive.AssertNear(3e-5, gas.WithViscosity(3e-5, 500).Viscosity(500), 1e-14);
        Naive.AssertNear(gas.Viscosity(400) / (Density * K * 400), gas.CollisionTime(Density, 400), 1e-14);
        Assert.Equal(double.PositiveInfinity, gas.CollisionTime(-1e-9, 400));
    }

    [Fact]
    public void HardSpheresHaveTheTextbooksFreePathAndDiffusion()
    {
        Species spheres = Species.Argon with { Omega = 0.5 };
        Naive.AssertNear(
            1 / (Math.Sqrt(2) * Math.PI * 4.17e-10 * 4.17e-10 * Density),
            spheres.MeanFreePath(Density, 700),
            1e-14
        );
        Naive.AssertNear(
            1.2 * spheres.Viscosity(700),
            spheres.Diffusion(spheres, Density, 700) * Density * spheres.Mass,
            1e-14
        );
    }
}
