namespace Linden;

/// <summary>
/// The first sweep of <c>hadamard</c>: signs, a Hadamard matrix on each run of 32, and signs again. The matrix mixes the
/// run's two halves five times, and twists the second half in between. That takes half the shuffles of Sylvester's matrix.
/// </summary>
internal readonly unsafe struct TwistSweep : IFirstSweep
{
    public const int Run = 32;

    private const int Half = Run / 2;

    /// <summary>
    /// A coordinate's entry in the table of signs: its first sign times a size, with the second sign as its last bit. That bit
    /// costs one rounding error, and halves a table that would crowd the row out of the cache.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static T Pack<T>(T first, bool secondIsMinus)
        where T : unmanaged
    {
        byte* last = (byte*)&first;
        *last = (byte)((*last & ~1) | (secondIsMinus ? 1 : 0));
        return first;
    }

    [MethodImpl(AggressiveInlining)]
    public static nint Apply<TSimd, TVec, T>(T* source, T* signs, T* x, nint length, nint block, ref byte* upcoming)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (TSimd.Lanes < 4)
        {
            OneByOne(source, signs, x, length);
            return Run;
        }

        upcoming = TSimd.HasManyRegisters && length % (16 * TSimd.Lanes) == 0
            ? Loops<TSimd, TVec, T, Two>.Apply(source, signs, x, length, ref block, upcoming)
            : Loops<TSimd, TVec, T, One>.Apply(source, signs, x, length, ref block, upcoming);
        return block;
    }

    /// <summary>The same steps backwards, in place.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Transposed<TSimd, TVec, T>(T* signs, T* x, nint length)
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (TSimd.Lanes >= 4)
        {
            Loops<TSimd, TVec, T, One>.Backwards(signs, x, length);
            return;
        }

        for (T* end = x + length; x < end; x += Run, signs += Run)
        {
            NegateWhereOdd(x, signs);
            for (int twist = Half / 2; twist > 0; twist /= 2)
            {
                MixHalves(x);
                Twist(x + Half, twist);
            }

            MixHalves(x);
            Multiply(x, signs, x);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void OneByOne<T>(T* source, T* signs, T* x, nint length)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (T* end = x + length; x < end; source += Run, x += Run, signs += Run)
        {
            Multiply(source, signs, x);
            MixHalves(x);
            for (int twist = 1; twist < Half; twist *= 2)
            {
                Twist(x + Half, twist);
                MixHalves(x);
            }

            NegateWhereOdd(x, signs);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Multiply<T>(T* source, T* signs, T* x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < Run; i++)
        {
            x[i] = source[i] * signs[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void NegateWhereOdd<T>(T* x, T* signs)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < Run; i++)
        {
            x[i] = SimdScalar<T>.NegateWhereOdd(x[i], signs[i]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void MixHalves<T>(T* x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < Half; i++)
        {
            (x[i], x[i + Half]) = (x[i] + x[i + Half], x[i] - x[i + Half]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Twist<T>(T* half, int twist)
        where T : unmanaged
    {
        for (int i = twist; i < Half; i = (i + 1) | twist)
        {
            (half[i], half[i - twist]) = (half[i - twist], half[i]);
        }
    }

    /// <summary>A group is eight vectors: four from the first halves of its runs, and four from the second.</summary>
    private static class Loops<TSimd, TVec, T, TGroups>
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T>
        where TGroups : ICount
    {
        /// <summary>Joins as many runs as the registers hold, and cuts <paramref name="block"/> down to that length.</summary>
        [MethodImpl(AggressiveInlining)]
        public static byte* Apply(T* source, T* signs, T* x, nint length, ref nint block, byte* upcoming)
        {
            block = Math.Min(block, TGroups.Value * 8 * TSimd.Lanes);
            return (block / Run) switch
            {
                1 => Sweep<One>(source, signs, x, length, upcoming),
                2 => Sweep<Two>(source, signs, x, length, upcoming),
                4 => Sweep<Four>(source, signs, x, length, upcoming),
                _ => Sweep<Eight>(source, signs, x, length, upcoming),
            };
        }

        [MethodImpl(AggressiveOptimization | NoInlining)]
        private static byte* Sweep<TJoined>(T* source, T* signs, T* x, nint length, byte* upcoming)
            where TJoined : ICount
        {
            nint group = 8 * TSimd.Lanes, step = TGroups.Value * group;

            // Changed in place: with copies, the compiler runs out of locals to track, and keeps a quad on the stack.
            Quad<TSimd, TVec, T> a = default, b = default, c = default, d = default;
            for (T* end = x + length; x < end; x += step, source += step, signs += step)
            {
                // Half of the next row in each of two passes.
                upcoming = Processor.PrefetchLines(upcoming, TGroups.Value * 4 * sizeof(TVec));
                LoadSigned(ref a, source, signs);
                LoadSigned(ref b, source + Half, signs + Half);
                if (TGroups.Value > 1)
                {
                    LoadSigned(ref c, source + group, signs + group);
                    LoadSigned(ref d, source + group + Half, signs + group + Half);
                }

                // Level by level across all the vectors: one vector's levels in a row would wait on each other.
                Mix(ref a, ref b, ref c, ref d);
                TwistAndMix<One>(ref a, ref b, ref c, ref d);
                TwistAndMix<Two>(ref a, ref b, ref c, ref d);
                TwistAndMix<Four>(ref a, ref b, ref c, ref d);
                TwistAndMix<Eight>(ref a, ref b, ref c, ref d);
                SignAndJoin<TJoined>(ref a, signs);
                SignAndJoin<TJoined>(ref b, signs + Half);
                if (TGroups.Value > 1)
                {
                    SignAndJoin<TJoined>(ref c, signs + group);
                    SignAndJoin<TJoined>(ref d, signs + group + Half);
                    if (TJoined.Value * Run > 8 * TSimd.Lanes)
                    {
                        Mix(ref a, ref c, ref b, ref d);
                    }

                    Store(c, x + group);
                    Store(d, x + group + Half);
                }

                Store(a, x);
                Store(b, x + Half);
            }

            return upcoming;
        }

        [MethodImpl(AggressiveOptimization | NoInlining)]
        public static void Backwards(T* signs, T* x, nint length)
        {
            Quad<TSimd, TVec, T> a = default, b = default, unused = default;
            for (T* end = x + length; x < end; x += 8 * TSimd.Lanes, signs += 8 * TSimd.Lanes)
            {
                a.Load(x, Place(1), Place(2));
                b.Load(x + Half, Place(1), Place(2));
                a.NegateWhereOdd(signs, Place(1), Place(2));
                b.NegateWhereOdd(signs + Half, Place(1), Place(2));
                Mix(ref a, ref b, ref unused, ref unused);
                TwistAndMix<Eight>(ref a, ref b, ref unused, ref unused);
                TwistAndMix<Four>(ref a, ref b, ref unused, ref unused);
                TwistAndMix<Two>(ref a, ref b, ref unused, ref unused);
                TwistAndMix<One>(ref a, ref b, ref unused, ref unused);
                a.MultiplyBy(signs, Place(1), Place(2));
                b.MultiplyBy(signs + Half, Place(1), Place(2));
                Store(a, x);
                Store(b, x + Half);
            }
        }

        /// <summary>Where one of a quad's vectors lies.</summary>
        [MethodImpl(AggressiveInlining)]
        private static nint Place(int vector) => (vector * TSimd.Lanes / Half * Run) + (vector * TSimd.Lanes % Half);

        [MethodImpl(AggressiveInlining)]
        private static void LoadSigned(ref Quad<TSimd, TVec, T> quad, T* x, T* signs)
        {
            quad.Load(x, Place(1), Place(2));
            quad.MultiplyBy(signs, Place(1), Place(2));
        }

        [MethodImpl(AggressiveInlining)]
        private static void Store(in Quad<TSimd, TVec, T> quad, T* x) => quad.Store(x, Place(1), Place(2));

        [MethodImpl(AggressiveInlining)]
        private static void Mix(
            ref Quad<TSimd, TVec, T> a, ref Quad<TSimd, TVec, T> b, ref Quad<TSimd, TVec, T> c, ref Quad<TSimd, TVec, T> d)
        {
            Quad<TSimd, TVec, T>.Mix(ref a, ref b);
            if (TGroups.Value > 1)
            {
                Quad<TSimd, TVec, T>.Mix(ref c, ref d);
            }
        }

        [MethodImpl(AggressiveInlining)]
        private static void TwistAndMix<TTwist>(
            ref Quad<TSimd, TVec, T> a, ref Quad<TSimd, TVec, T> b, ref Quad<TSimd, TVec, T> c, ref Quad<TSimd, TVec, T> d)
            where TTwist : ICount
        {
            b.Swap<TTwist>();
            if (TGroups.Value > 1)
            {
                d.Swap<TTwist>();
            }

            Mix(ref a, ref b, ref c, ref d);
        }

        /// <summary>The second signs, then the levels between the runs of one quad.</summary>
        [MethodImpl(AggressiveInlining)]
        private static void SignAndJoin<TJoined>(ref Quad<TSimd, TVec, T> quad, T* signs)
            where TJoined : ICount
        {
            quad.NegateWhereOdd(signs, Place(1), Place(2));
            if (TSimd.Lanes == Half && TJoined.Value > 1)
            {
                quad.MixNeighbours();
            }

            if (2 * TSimd.Lanes >= Half && TJoined.Value * Half > 2 * TSimd.Lanes)
            {
                quad.MixHalves();
            }
        }
    }
}
