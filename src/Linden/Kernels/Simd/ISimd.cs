namespace Linden;

/// <summary>
/// The operations that kernels need from one vector width. A kernel is written once over this interface, and the
/// compiler makes a copy for each width. <typeparamref name="T"/> is float or double.
/// </summary>
internal unsafe interface ISimd<TVec, T>
    where TVec : unmanaged
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Lanes { get; }

    /// <summary>Whether there are 32 vector registers to fill, and not 16.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TVec Load(T* source);

    static abstract void Store(T* destination, TVec value);

    static abstract TVec Broadcast(T value);

    static abstract TVec Add(TVec a, TVec b);

    static abstract TVec Subtract(TVec a, TVec b);

    static abstract TVec Multiply(TVec a, TVec b);

    static abstract TVec Divide(TVec a, TVec b);

    static abstract TVec Sqrt(TVec a);

    static abstract TVec Abs(TVec a);

    /// <summary>Neither argument may be NaN.</summary>
    static abstract TVec Min(TVec a, TVec b);

    /// <summary>Neither argument may be NaN.</summary>
    static abstract TVec Max(TVec a, TVec b);

    /// <summary>A bit for each lane, the first lowest, set where a ≥ b. NaN clears it.</summary>
    static abstract uint AtLeast(TVec a, TVec b);

    /// <summary>a·b + c, fused where the processor can. Its last bit may differ between instruction sets.</summary>
    static abstract TVec MultiplyAdd(TVec a, TVec b, TVec c);

    /// <summary>Each pair of lanes TDistance apart changes places. TDistance is a power of two below <see cref="Lanes"/>.</summary>
    static abstract TVec SwapLanes<TDistance>(TVec value)
        where TDistance : ICount;

    static abstract TVec And(TVec a, TVec b);

    static abstract TVec Xor(TVec a, TVec b);

    /// <summary>Negates the lanes where the last bit of <paramref name="marks"/> is set.</summary>
    static abstract TVec NegateWhereOdd(TVec a, TVec marks);

    // The rest treat each lane as a 32-bit word, so they serve float vectors alone.
    static abstract TVec BroadcastWord(uint word);

    /// <summary>0, 1, 2, … across the lanes.</summary>
    static abstract TVec LaneNumbers { get; }

    static abstract TVec AddWords(TVec a, TVec b);

    static abstract TVec ShiftWordsLeft(TVec a, int bits);

    static abstract TVec ShiftWordsRight(TVec a, int bits);

    /// <summary>The low halves of the 64-bit products.</summary>
    static abstract TVec MultiplyWordsLow(TVec a, TVec b);

    /// <summary>The high halves of the unsigned 64-bit products.</summary>
    static abstract TVec MultiplyWordsHigh(TVec a, TVec b);

    /// <summary>In each word, the products of the signed 16-bit halves, low by low and high by high, added.</summary>
    static abstract TVec MultiplyHalves(TVec a, TVec b);

    /// <summary>The nearest float to each signed word.</summary>
    static abstract TVec WordsToFloats(TVec a);

    // The rest treat each word as four bytes.

    /// <summary>A vector's worth of bytes. Past the first 32, they come from <paramref name="stride"/> bytes further on.</summary>
    static abstract TVec LoadBytes(byte* source, nint stride);

    /// <summary>For each byte, which is below 16, that entry of a table.</summary>
    static abstract TVec LookUpBytes(byte* table, TVec indices);

    /// <summary>The means of unsigned bytes, rounded up.</summary>
    static abstract TVec AverageBytes(TVec a, TVec b);

    /// <summary>In each 16-bit half, the two products of a byte and a weight, added. Weights add up to at most 127.</summary>
    static abstract TVec MultiplyBytes(TVec bytes, TVec weights);
}
