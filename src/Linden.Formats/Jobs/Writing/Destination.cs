namespace Linden.Formats;

/// <summary>Where the projected vectors and their recipe go, checked so that neither can replace an input or the other.</summary>
/// <param name="Output">The path for the vectors.</param>
/// <param name="Recipe">The path for the recipe, or null if none is to be written.</param>
internal sealed record Destination(string Output, string? Recipe)
{
    /// <summary>Whether the output is a folder, with a file for each of the input's shards.</summary>
    public bool IsFolder { get; private init; }

    public static Destination Settle(string input, string? usedRecipe, string output, string? recipe) =>
        Settle(input, usedRecipe, output, recipe, recipeBeside: true);

    /// <summary>For an output that no map made, and that therefore gets no recipe.</summary>
    public static Destination WithoutRecipe(string input, string? usedRecipe, string output) =>
        Settle(input, usedRecipe, output, null, recipeBeside: false);

    /// <summary>For an output of several inputs that needs no recipe.</summary>
    public static void RequireSafe(string path, string role, (string? Path, string Role)[] inputs)
    {
        OutputFile.RequireUsable(path);
        RequireDistinct(path, role, inputs);
    }

    public static void RequireNoBinaryOnTerminal(string output, bool isText)
    {
        if (FileIdentity.IsStandardOutput(output) && !isText && !Console.IsOutputRedirected)
        {
            throw new ArgumentException($"-o {output} would write binary data to the terminal. Send it to a file or a pipe.");
        }
    }

    public static string RecipeBeside(string output) => RecipeBeside(output, Directory.Exists(output));

    /// <summary>Starts a report or a recipe that is a command's only output, unless it would replace an input.</summary>
    public static OutputFile OpenText(string path, string role, (string? Path, string Role)[] inputs)
    {
        RequireSafe(path, role, inputs);
        RequireNoDataName(path, role);
        return new OutputFile(path);
    }

    private static Destination Settle(string input, string? usedRecipe, string output, string? recipe, bool recipeBeside)
    {
        bool sharded = input != FileIdentity.Standard && Directory.Exists(input);
        if (input != FileIdentity.Standard && !sharded)
        {
            Source.RequireFile(input);
        }

        bool standard = FileIdentity.IsStandardOutput(output);
        bool folder = sharded && !standard && output.Length > 0 && !TenxFolder.Holds(input)
            && (Directory.Exists(output) || Path.EndsInDirectorySeparator(output) || !(Path.HasExtension(output) || Path.Exists(output)));
        if (!folder)
        {
            OutputFile.RequireUsable(output);
        }

        if (standard && recipeBeside && (recipe is null ? usedRecipe is null : FileIdentity.IsStandardOutput(recipe)))
        {
            throw new ArgumentException($"-o {output} needs --recipe FILE, to keep the map for later vectors, or --using.");
        }

        if (recipeBeside && recipe is null && !standard && !FileIdentity.IsSpecial(output))
        {
            // The recipe in use may already be the one beside the output.
            string beside = RecipeBeside(output, folder);
            recipe = usedRecipe is not null && File.Exists(beside) && FileIdentity.AreSame(beside, usedRecipe) ? null : beside;
        }

        var destination = new Destination(output, recipe) { IsFolder = folder };
        (string? Path, string Role)[] inputs = [(input, "input"), (usedRecipe, "recipe in use")];
        RequireDistinct(output, "output", inputs);
        if (recipe is not null && !(folder && recipe == RecipeBeside(output, folder)))
        {
            OutputFile.RequireUsable(recipe);
            RequireDistinct(recipe, "recipe", [.. inputs, (Real(output), "output")]);
            RequireNoDataName(recipe, "recipe");
        }

        return destination;
    }

    private static string RecipeBeside(string output, bool isFolder) =>
        isFolder ? Path.Join(output, ShardFiles.RecipeName) : output + FileNames.RecipeEnding;

    /// <summary>Whether a path is a folder or lies below it, where it would be read as a shard or replace one.</summary>
    private static bool IsAmongShards(string path, string folder)
    {
        if (FileIdentity.IsStandardOutput(path) || !FileNames.IsVisible(Path.GetFileName(path)))
        {
            return false;
        }

        for (string? each = FileIdentity.Resolve(path); each is not null; each = Path.GetDirectoryName(each))
        {
            if (Directory.Exists(each) && FileIdentity.AreSame(each, folder))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Such a name shows that the user expects vectors there, and it may hold some now.</summary>
    private static void RequireNoDataName(string path, string role)
    {
        // Recipes are JSON themselves, so that ending says nothing.
        if (FileFormats.OfName(path) is { Name: not "json" } format && path.EndsWith($".{format.Name}", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"{path} is a name for vectors, but the {role} would be written there. "
                + (role == "recipe" ? "End it in .json; linden project --using then writes the vectors." : "End it in .html."));
        }
    }

    private static string Real(string output) => FileIdentity.IsStandardOutput(output) ? "/dev/stdout" : output;

    private static void RequireDistinct(string path, string role, (string? Path, string Role)[] others)
    {
        foreach ((string? named, string otherRole) in others)
        {
            string? other = named == FileIdentity.Standard ? "/dev/stdin" : named;
            if (Directory.Exists(other) && IsAmongShards(path, other))
            {
                throw new ArgumentException($"The {role} {path} would lie among the shards of {other}. Choose another place.");
            }

            if (other is not null && FileIdentity.AreSame(Real(path), other))
            {
                throw new ArgumentException(
                    $"The {role} {path} is the same file as the {otherRole} {other}, which would be lost. Choose another name.");
            }
        }
    }
}
