package dev.spillway.common.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Bytes;
import java.nio.ByteBuffer;

/**
 * The state of a feed that a job's rows are made for.
 *
 * @param id a hash of what the feed then remembers, so two planners that come to the same tables
 *     agree on it
 */
public record FeedVersion(String name, long id) {
  /** Stands for the id of a feed that does not exist. */
  public static final long NONE = 0;

  public static long idOf(Bytes memory) {
    return memory.length() == 0
        ? NONE
        : ByteBuffer.wrap(BlobRef.digest().digest(memory.toArray())).getLong();
  }

  /** Returns a name that a user has given a feed, unless no feed can have it. */
  public static String checkedName(String name) {
    if (!name.matches("[\\p{L}\\p{N}_][\\p{L}\\p{N}_-]*") || name.getBytes(UTF_8).length > 63) {
      throw Failure.usage(
          "the name of a feed has up to 63 bytes of letters, digits, hyphens and underscores, unlike "
              + Phrases.quote(name));
    } else if (name.matches("(?i)public|spillway|category|information_schema|pg_.*")) {
      throw Failure.usage(
          "a feed's tables go into the schema of its name, and "
              + name
              + " is taken\nChoose another name, such as my_"
              + name
              + ".");
    }
    return name;
  }
}
