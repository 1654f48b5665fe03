package dev.spillway.ingest.request;

import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.value.Bytes;
import java.util.List;

/**
 * That a job loads into a feed.
 *
 * @param frozen whether it fails rather than change a table
 * @param schema the packed files of an XML Schema; else no bytes
 * @param fellows the other sources of its command, which are inferred together with its own
 */
public record FeedRequest(String name, boolean frozen, Bytes schema, List<String> fellows) {
  /**
   * So many characters of locations fit a request. Any further sources let the feed grow one by
   * one.
   */
  private static final int MOST_OF_FELLOWS = 200_000;

  public FeedRequest {
    FeedVersion.checkedName(name);
  }

  public static FeedRequest plain(String name) {
    return new FeedRequest(name, false, Bytes.EMPTY, List.of());
  }

  FeedRequest with(List<String> sources) {
    int[] length = {0};
    return frozen
        ? this
        : new FeedRequest(
            name,
            false,
            schema,
            sources.stream()
                .takeWhile(source -> (length[0] += source.length() + 3) <= MOST_OF_FELLOWS)
                .toList());
  }
}
