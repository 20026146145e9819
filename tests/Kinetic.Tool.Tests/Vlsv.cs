using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Kinetic.Tests;

/// <summary>Writes a small VLSV file: two cells, out of order, on 3×2×2 blocks.</summary>
internal static class Vlsv
{
    public static byte[] Write(
        int width = 4,
        bool isOld = false,
        string valueAttributes = "",
        string prologue = "",
        int height = 2
    )
    {
        List<byte> bytes = [.. new byte[16]];
        StringBuilder footer = new($"{prologue}<VLSV>\n");

        void Add<T>(string tag, string attributes, int columns, params T[] values)
            where T : unmanaged
        {
            string kind = values is double[] or float[] ? "float" : "uint";
            footer.Append(
                CultureInfo.InvariantCulture,
                $"<{tag} {attributes} arraysize=\"{values.Length / columns}\" vectorsize=\"{columns}\" "
            );
            footer.Append(
                CultureInfo.InvariantCulture,
                $"datasize=\"{Unsafe.SizeOf<T>()}\" datatype=\"{kind}\">{bytes.Count}</{tag}>\n"
            );
            bytes.AddRange(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        string name = isOld ? "name=\"avgs\"" : "name=\"proton\"";
        int size = width * width * width;
        int[] blocks = [3, 2, height];
        Add("CELLSWITHBLOCKS", name, 1, 70L, 5L);
        Add("BLOCKSPERCELL", name, 1, 2, 1);
        Add("BLOCKIDS", name, 1, 11, 0, 4);
        Add(
            "BLOCKVARIABLE",
            $"{name} {valueAttributes}",
            size,
            [.. Enumerable.Range(1, 3 * size).Select(value => (float)value)]
        );
        if (!isOld)
        {
            Add("MESH_BBOX", "mesh=\"proton\"", 1, [.. blocks, width, width, width]);
        }

        for (int axis = 0; axis < 3; axis++)
        {
            double[] edges = [.. Enumerable.Range(0, (blocks[axis] * width) + 1).Select(edge => 2.0 * (edge - 4))];
            if (isOld)
            {
                Add("PARAMETERS", $"name=\"v{"xyz"[axis]}min\"", 1, edges[0]);
                Add("PARAMETERS", $"name=\"v{"xyz"[axis]}max\"", 1, edges[^1]);
                Add("PARAMETERS", $"name=\"v{"xyz"[axis]}blocks_ini\"", 1, blocks[axis]);
            }
            else
            {
                Add($"MESH_NODE_CRDS_{"XYZ"[axis]}", "mesh=\"proton\"", 1, edges);
            }
        }

        return
        [
            .. new byte[8],
            .. BitConverter.GetBytes((long)bytes.Count),
            .. bytes[16..],
            .. Encoding.ASCII.GetBytes($"{footer}</VLSV>\n"),
        ];
    }
}
