namespace Kinetic.Solvers;

/// <summary>A symmetric tensor of rank 2 in velocity space.</summary>
/// <param name="XX">The xx entry.</param>
/// <param name="XY">The xy and yx entries.</param>
/// <param name="XZ">The xz and zx entries.</param>
/// <param name="YY">The yy entry.</param>
/// <param name="YZ">The yz and zy entries.</param>
/// <param name="ZZ">The zz entry.</param>
public readonly record struct SymmetricTensor(double XX, double XY, double XZ, double YY, double YZ, double ZZ);
