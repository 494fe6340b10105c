namespace Linden;

/// <summary>What a stream of random numbers is for. Stored recipes depend on these values: never change one.</summary>
internal enum RandomUse : uint
{
    GaussianEntries = 1,
    Reflectors = 2,
    HadamardSigns = 3,
    HadamardCoordinates = 4,
    RademacherEntries = 5,
    AchlioptasEntries = 6,
    FjltSigns = 7,
    FjltCoordinates = 8,
    SparseEntries = 9,
    SpherePoints = 10,
    SampledRows = 11,
    FitDirections = 12,
    FitRemainder = 13,
    SearchSamples = 14,
    CodeLearning = 15,
    CodeTrialRows = 16,
    CodeRecall = 20,
    HeldOutQueries = 31,
    FitFrame = 32,
    FitLengths = 33,
}
