package dev.spillway.console.backend;

import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.PreviewService;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Inference and previews, as the pages and the API show them. */
public record Trials(PreviewService service) {
  /** A mapping, and what is worth saying about it. */
  public record Inferred(PreviewService.Inferred found, List<String> remarks) {}

  /**
   * The first records of a source, as {@code spillway preview} prints them.
   *
   * @param failure why a job would end here
   */
  public record Preview(
      List<Map<String, @Nullable Object>> lines, List<String> remarks, @Nullable String failure) {}

  /** A mapping that takes few records could make a preview read a huge source to its end. */
  private static final Duration LONGEST_PREVIEW = Duration.ofSeconds(5);

  /** The rows of so many records are counted, which takes about a second. */
  private static final int MOST_SAMPLED = 25_000;

  private record Remarks(List<String> all) implements JobListener {
    @Override
    public void warning(String text) {
      all.add(text);
    }
  }

  public Inferred infer(Map<String, ?> request) {
    List<String> remarks = new ArrayList<>();
    PreviewService.Inferred inferred =
        service.infer(Backend.request(request), new Remarks(remarks));
    remarks.addAll(inferred.findings().warnings());
    inferred.cutShort().ifPresent(remarks::add);
    return new Inferred(inferred, remarks);
  }

  /** Takes a request with a mapping. */
  public PreviewService.Sampled sample(Map<String, ?> request) {
    return service.sample(Backend.request(request), MOST_SAMPLED, LONGEST_PREVIEW);
  }

  public Preview preview(Map<String, ?> request, int limit) {
    List<String> remarks = new ArrayList<>();
    List<Map<String, @Nullable Object>> lines = new ArrayList<>();
    PreviewService.Previewed end =
        service.preview(
            Backend.request(request), limit, LONGEST_PREVIEW, lines::add, new Remarks(remarks));
    remarks.addAll(end.findings().remarks(end.complete()));
    if (end.late()) {
      remarks.add(
          "The preview stopped after "
              + LONGEST_PREVIEW.toSeconds()
              + " seconds. A load reads on.");
    }
    return new Preview(lines, remarks, end.findings().failure());
  }
}
