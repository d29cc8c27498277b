using LpsdService.Artifacts;
using LpsdService.Catalog.Imports;
using LpsdService.Common;
using LpsdService.Jobs;

namespace LpsdService.Pipeline.Import;

internal sealed class ImportPlanner(DatasetImporter importer, LpsdOptions service) : IJobPlanner<ImportRequest>
{
    // Rough costs on a current core. They weigh progress, and choose a task's queue.
    private const double TaskCpuSeconds = 0.01;
    private const double OpeningCpuSecondsPerFile = 0.002;
    private const double CpuSecondsPerByte = 3e-9;

    // A task has a file for each thread, and more while they are few and small.
    private const long BytesPerThread = 32 << 20;
    private const int FilesPerThread = 8;

    public JobDraft Plan(ImportRequest request)
    {
        var files = importer.Check(request).ConvertAll(file => new FileInfo(file.RealPath));
        var sizes = files.ConvertAll(file => file.Exists ? file.Length : 0);
        var batches = Batches(sizes).ToList();
        double CpuSecondsOf(Batch batch) => TaskCpuSeconds + (batch.Of(sizes).Sum() * CpuSecondsPerByte);
        if (batches is [var whole])
        {
            return new JobDraft(
                request,
                new ImportPlan(request),
                [new TaskDraft(ImportStage.Name, 0, CpuSecondsOf(whole))]
            )
            {
                Name = request.Name,
            };
        }

        var plan = new ImportPlan(request) { FirstPaths = batches.ConvertAll(batch => files[batch.First].FullName) };
        List<TaskDraft> tasks =
        [
            new(OpeningStage.Name, 0, TaskCpuSeconds + (files.Count * OpeningCpuSecondsPerFile)),
            .. batches.Select((batch, index) => new TaskDraft(ReadingStage.Name, index, CpuSecondsOf(batch))),
            new(ImportStage.Name, 0, TaskCpuSeconds),
        ];
        return new JobDraft(request, plan, tasks) { Name = request.Name };
    }

    private IEnumerable<Batch> Batches(List<long> sizes)
    {
        var (first, bytes, threads) = (0, 0L, service.Threads);
        for (var end = 1; end <= sizes.Count; end++)
        {
            bytes += sizes[end - 1];
            var isFull =
                end - first >= threads
                && (bytes >= threads * BytesPerThread || end - first >= threads * FilesPerThread);
            if (isFull || end == sizes.Count)
            {
                yield return new Batch(first, end);
                (first, bytes) = (end, 0);
            }
        }
    }
}
