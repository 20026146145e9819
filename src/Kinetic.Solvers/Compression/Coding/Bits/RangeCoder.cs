using System.Numerics;
using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Compression.Coding.Bits;

/// <summary>How often a decision has gone each way, which is its probability the next time.</summary>
internal struct Odds
{
    private const int MostTotal = 1024;

    // Each is 1 less than its weight, so that the default is even odds.
    private ushort _noes;
    private ushort _ayes;

    /// <summary>The logarithm of the odds of "no", as <see cref="Coders.Log"/> has it.</summary>
    public readonly int Logit
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Coders.Log(_noes + 1) - Coders.Log(_ayes + 1);
    }

    /// <summary>The part of a range that stands for "no".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint Split(uint range) => range / (uint)(_noes + _ayes + 2) * (uint)(_noes + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(bool answer)
    {
        if (answer)
        {
            _ayes += 2;
        }
        else
        {
            _noes += 2;
        }

        if (_noes + _ayes > MostTotal)
        {
            _noes /= 2;
            _ayes /= 2;
        }
    }
}

/// <summary>
/// One direction of the range coder. The encoder writes its argument and returns it; the decoder ignores it and returns
/// what it reads. So each layout is written once, for both. Only integers are involved, so all machines agree.
/// </summary>
internal interface ICoder
{
    /// <summary>Whether the encoder has outgrown its room, so that nothing more is worth coding.</summary>
    bool IsFull { get; }

    bool Decide(ref Odds odds, bool answer);

    /// <summary>A decision whose chance of "no" is given, in 65,536ths.</summary>
    bool Decide(int chance, bool answer);

    /// <summary>The low bits of a number, at even odds.</summary>
    ulong Bits(ulong value, int count);
}

/// <param name="bytes">The room.</param>
/// <param name="isCounting">Whether it goes on past the room, to find the length alone.</param>
internal ref struct RangeEncoder(Span<byte> bytes, bool isCounting = false) : ICoder
{
    public const uint LeastRange = 1 << 24;
    public const int BitsAtOnce = 8;
    private readonly Span<byte> _bytes = bytes;
    private ulong _low;
    private uint _range = uint.MaxValue;
    private int _length;

    public readonly bool IsFull => _length > _bytes.Length && !isCounting;

    /// <summary>The bytes so far.</summary>
    public readonly int Length => _length;

    public static RangeEncoder Counting() => new([], isCounting: true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Decide(ref Odds odds, bool answer)
    {
        Take(odds.Split(_range), answer);
        odds.Count(answer);
        return answer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Decide(int chance, bool answer)
    {
        Take(Coders.Split(_range, chance), answer);
        return answer;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Bits(ulong value, int count)
    {
        ulong written = 0;
        while (count > 0)
        {
            int taken = Math.Min(count, BitsAtOnce);
            count -= taken;
            ulong digit = (value >> count) & ((1UL << taken) - 1);
            _range >>= taken;
            _low += digit * _range;
            written = (written << taken) | digit;
            Normalise();
        }

        return written;
    }

    /// <summary>Ends the code, and returns its length; or −1 if it did not fit.</summary>
    public int Finish()
    {
        // The decoder reads zeros past the end, so one more byte picks a number within the range.
        _low += LeastRange - 1;
        Shift();
        return IsFull ? -1 : _length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(uint split, bool answer)
    {
        _low += answer ? split : 0;
        _range = answer ? _range - split : split;
        Normalise();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Normalise()
    {
        for (; _range < LeastRange; _range <<= 8)
        {
            Shift();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shift()
    {
        if (_length < _bytes.Length)
        {
            bool carries = _low > uint.MaxValue;
            for (int i = _length - 1; carries; i--)
            {
                carries = ++_bytes[i] == 0;
            }

            _bytes[_length] = (byte)(_low >> 24);
        }

        _length++;
        _low = (_low & (LeastRange - 1)) << 8;
    }
}

internal ref struct RangeDecoder : ICoder
{
    private readonly ReadOnlySpan<byte> _bytes;
    private uint _code;
    private uint _range = uint.MaxValue;
    private int _position;

    public RangeDecoder(ReadOnlySpan<byte> bytes)
    {
        _bytes = bytes;
        for (int i = 0; i < sizeof(uint); i++)
        {
            Shift();
        }
    }

    public readonly bool IsFull => false;

    /// <summary>Whether just as much has been read as the encoder wrote.</summary>
    public readonly bool IsAtEnd => _position == _bytes.Length + 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Decide(ref Odds odds, bool answer)
    {
        answer = Take(odds.Split(_range));
        odds.Count(answer);
        return answer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Decide(int chance, bool answer) => Take(Coders.Split(_range, chance));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Bits(ulong value, int count)
    {
        value = 0;
        while (count > 0)
        {
            int taken = Math.Min(count, RangeEncoder.BitsAtOnce);
            count -= taken;
            _range >>= taken;
            (uint digit, _code) = Math.DivRem(_code, _range);
            value = (value << taken) | (digit & ((1U << taken) - 1));
            Normalise();
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Take(uint split)
    {
        bool answer = _code >= split;
        _code -= answer ? split : 0;
        _range = answer ? _range - split : split;
        Normalise();
        return answer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Normalise()
    {
        for (; _range < RangeEncoder.LeastRange; _range <<= 8)
        {
            Shift();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Shift()
    {
        _code = (_code << 8) | (_position < _bytes.Length ? _bytes[_position] : 0U);
        _position++;
    }
}

internal static class Coders
{
    /// <summary>
    /// A number from 0 to below a limit, in as many bits as the largest needs. A damaged one may be larger.
    /// </summary>
    public static int Below<T>(this ref T coder, int limit, int value)
        where T : struct, ICoder, allows ref struct => (int)coder.Bits((ulong)value, BitLength((ulong)limit - 1));

    public static int BitLength(ulong value) => 64 - BitOperations.LeadingZeroCount(value);

    /// <summary>256·log₂ of a number from 1 to 2²⁴, taken as straight between the powers of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Log(int value) => (BitConverter.SingleToInt32Bits(value) >> 15) - (127 << 8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Split(uint range, int chance) => (uint)((ulong)range * (uint)chance >> 16);
}
