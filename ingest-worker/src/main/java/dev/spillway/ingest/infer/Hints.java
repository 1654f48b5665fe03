package dev.spillway.ingest.infer;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.mapping.path.BadPath;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.ingest.mapping.path.ValuePath;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said in place of a mapping.
 *
 * @param records the record paths; none to have them found
 * @param key the paths of the key; none for no key
 * @param sets whether repeating groups become sets
 * @param xsd a schema that gives types and lists
 * @param sample how many records to look at, at most
 */
public record Hints(
    List<String> records,
    List<String> key,
    @Nullable String category,
    boolean sets,
    @Nullable Path xsd,
    long sample) {
  public static final Hints NONE =
      new Hints(List.of(), List.of(), null, false, null, Long.MAX_VALUE);

  public Hints {
    try {
      for (String path : records) {
        RecordPath.parse(path, Map.of());
      }
      for (String path : key) {
        ValuePath.parse(path, Map.of());
      }
    } catch (BadPath e) {
      throw Failure.usage(Failure.reason(e));
    }
  }

  /** How often inference reads the source. */
  public int passes() {
    return records.isEmpty() ? 2 : 1;
  }
}
