using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Structures;

namespace Kinetic.IO.Hdf.Objects;

/// <summary>An HDF5 file and those that it refers to: finds objects by path, and keeps the other files open.</summary>
internal sealed class FileSet : IDisposable
{
    private const int MostLinks = 16;
    private const int MostDepth = 32;
    private const int MostObjects = 1_000_000;
    private readonly Dictionary<string, InputFile> _others = [];
    private readonly InputFile _first;

    /// <summary>The caller keeps its file open for as long as this.</summary>
    public FileSet(InputFile input)
    {
        _first = input;
        Root = RootOf(input);
    }

    public ObjectHeader Root { get; }

    /// <summary>The object at a path from a group, or null.</summary>
    /// <exception cref="FileNotFoundException">A link on the way leads to no regular file.</exception>
    public ObjectHeader? Find(ObjectHeader group, string path)
    {
        int links = 0;
        return Find(group, path, ref links);
    }

    /// <summary>Every dataset once, however many links lead to it.</summary>
    /// <param name="onBroken">Hears of each link to a file that is not there.</param>
    public List<(string Name, ObjectHeader Header)> Datasets(Action<FileNotFoundException> onBroken)
    {
        List<(string, ObjectHeader)> datasets = [];
        HashSet<(InputFile, long)> seen = [(_first, Root.Address)];
        Visit(Root, "", 0);
        return datasets;

        void Visit(ObjectHeader group, string prefix, int depth)
        {
            foreach (
                Link link in Link.In(group)
                    .OrderBy(link => link.Path is not null)
                    .ThenBy(link => link.Name, StringComparer.Ordinal)
            )
            {
                if (seen.Count > MostObjects)
                {
                    throw Refusal.Of(_first.Path, $"it has over {MostObjects} objects, so name one with --dataset.");
                }

                if (TryFollow(group, link) is not ObjectHeader member || !seen.Add((member.File.Input, member.Address)))
                {
                    continue;
                }

                if (member.IsDataset)
                {
                    datasets.Add((prefix + link.Name, member));
                }
                else if (depth < MostDepth)
                {
                    Visit(member, $"{prefix}{link.Name}/", depth + 1);
                }
            }
        }

        ObjectHeader? TryFollow(ObjectHeader group, Link link)
        {
            int links = 0;
            try
            {
                return Follow(group, link, ref links);
            }
            catch (FileNotFoundException missing)
            {
                onBroken(missing);
                return null;
            }
        }
    }

    public static ObjectHeader RootOf(InputFile input)
    {
        HdfFile file = new(input);
        return new ObjectHeader(file, file.Root);
    }

    /// <summary>
    /// Where HDF5 finds a file that another names, or null: beside that one, in the current folder, or beside the file
    /// that it is a link to.
    /// </summary>
    public static string? Locate(string from, string name)
    {
        string leaf = Path.IsPathRooted(name) ? Path.GetFileName(name) : name;
        string Beside(string path) => Path.Combine(Path.GetDirectoryName(path) ?? "", leaf);

        // Opening a pipe or a device could wait for ever.
        return Array.Find(
            [Path.IsPathRooted(name) ? name : Beside(from), Beside(from), leaf, Beside(Paths.Resolve(from))],
            Paths.HasContents
        );
    }

    /// <summary>Opens a file that another names.</summary>
    /// <exception cref="FileNotFoundException">It is missing, or is not a regular file.</exception>
    public InputFile Open(HdfFile from, string name)
    {
        string path = Locate(from.Input.Path, name)
            ?? throw new FileNotFoundException(
                $"it refers to {Refusal.Quote(name)}, which is missing, empty or not a regular file."
            );
        string key = Paths.Resolve(path);
        lock (_others)
        {
            if (key == Paths.Resolve(_first.Path))
            {
                return _first;
            }

            if (!_others.TryGetValue(key, out InputFile? input))
            {
                _others[key] = input = InputFile.Open(path);
            }

            return input;
        }
    }

    public void Dispose()
    {
        foreach (InputFile other in _others.Values)
        {
            other.Dispose();
        }
    }

    private ObjectHeader? Find(ObjectHeader group, string path, ref int links)
    {
        ObjectHeader? found = path.StartsWith('/') ? new ObjectHeader(group.File, group.File.Root) : group;
        foreach (string name in path.Split('/').Where(name => name is not ("" or ".")))
        {
            if (found is null || Link.In(found).FirstOrDefault(link => link.Name == name) is not Link link)
            {
                return null;
            }

            found = Follow(found, link, ref links);
        }

        return found;
    }

    private ObjectHeader? Follow(ObjectHeader group, Link link, ref int links)
    {
        if (link.Path is null)
        {
            return new ObjectHeader(group.File, link.Address);
        }

        return ++links > MostLinks
            ? null
            : Find(link.File is null ? group : RootOf(Open(group.File, link.File)), link.Path, ref links);
    }
}
