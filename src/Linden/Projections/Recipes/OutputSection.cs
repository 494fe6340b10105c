using System.Text.Json;

namespace Linden;

/// <summary>The part of a recipe that holds its map's <see cref="OutputForm"/>. It needs format 2.</summary>
internal static class OutputSection
{
    private const string Name = "output";

    public static void Write(Utf8JsonWriter json, OutputForm form)
    {
        if (form.IsPlain)
        {
            return;
        }

        json.WriteStartObject(Name);
        json.WriteBoolean("normalize", form.Normalize);
        if (form.NarrowType != NarrowType.None)
        {
            json.WriteString("dtype", form.NarrowType == NarrowType.Int8 ? "int8" : "float16");
        }

        if (form.Scale is { } scale)
        {
            json.WriteNumber("scale", scale);
        }

        json.WriteEndObject();
    }

    public static OutputForm Read(RecipeFields recipe)
    {
        // Format 1 gave the name no meaning, and its readers pass over it.
        if (recipe.Whole("linden_recipe", 1) < 2 || !recipe.Has(Name))
        {
            return OutputForm.Plain;
        }

        RecipeFields fields = recipe.Section(Name);
        NarrowType type = !fields.Has("dtype") ? NarrowType.None : fields.Text("dtype") switch
        {
            "float16" => NarrowType.Float16,
            "int8" => NarrowType.Int8,
            _ => throw fields.Newer("a kind of \"dtype\""),
        };
        double? scale = type == NarrowType.Int8 || fields.Has("scale") ? fields.Number("scale") : null;
        var form = new OutputForm { Normalize = fields.Flag("normalize"), NarrowType = type, Scale = scale };
        return form.Refusal is null ? form : throw fields.Damaged("\"scale\" must be above 0, and is only for int8");
    }
}
