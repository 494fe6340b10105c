using System.Runtime.InteropServices;

namespace Linden.Fuzz;

/// <summary>A reader with the fault that its file is named for, by which the judge itself is tested.</summary>
internal sealed class PlantedTarget(string path) : ITarget
{
    public string Name => "planted";

    public bool Use(Random random, Judge judge) => judge.Try("read", () =>
    {
        switch (Path.GetFileNameWithoutExtension(path))
        {
            case "refusal": throw new InvalidDataException($"{path}: it is cut short.");
            case "nameless": throw new InvalidDataException("It is cut short.");
            case "stray": throw new FormatException($"{path}: it is cut short.");
            case "wrapped": throw new InvalidDataException($"{path}: {Record.Exception(() => path[^0]).Message}");
            case "crash": Marshal.WriteByte(nint.MaxValue / 2, 1); break;
            case "loop": Loop(); break;
            case "wait": Thread.Sleep(Timeout.Infinite); break;
            case "heap": Record.Exception(() => new byte[1 << 30]); break;
            case "native": FillNativeMemory(); break;
        }
    });

    private static void Loop()
    {
        while (true)
        {
            Thread.SpinWait(1000);
        }
    }

    private static unsafe void FillNativeMemory()
    {
        const int Bytes = 650 << 20;
        NativeMemory.Fill(NativeMemory.Alloc(Bytes), Bytes, 1);
    }
}
