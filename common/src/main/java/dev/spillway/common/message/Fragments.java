package dev.spillway.common.message;

import dev.spillway.common.settings.Sizes;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * Carries a message that is too large for a stock broker in several, and joins them again. An
 * instance joins those of one partition, where several senders' fragments may be interleaved.
 */
public final class Fragments {
  /**
   * Leaves room under Kafka's default limit of 1 MB for framing, and for data that lz4 enlarges.
   */
  public static final int LARGEST = 960 << 10;

  /**
   * A sender that has been silent for this long in the middle of a message is taken to be dead. If
   * it was not, its job stalls and is sent again.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final class Partial {
    final long firstOffset;
    final byte[] bytes;
    int filled;
    Instant lastHeard = Instant.MIN;

    Partial(long firstOffset, int size) {
      this.firstOffset = firstOffset;
      this.bytes = new byte[size];
    }
  }

  private final Map<String, Partial> partials = new HashMap<>();

  /** Passes on an encoded message as it is, or in fragments if it must. */
  public static void cut(byte[] message, Consumer<byte[]> send) {
    if (message.length <= LARGEST) {
      send.accept(message);
      return;
    }
    String id = UUID.randomUUID().toString();
    for (int start = 0; start < message.length; start += LARGEST) {
      WireWriter out =
          MessageFormat.writeType(MessageFormat.FRAGMENT, new WireWriter(LARGEST + 128));
      out.text(id).number(message.length).number(start);
      send.accept(out.value(message, start, Math.min(LARGEST, message.length - start)).toArray());
    }
  }

  /** Takes the value at an offset, and returns the message that it is or completes. */
  public Optional<byte[]> join(byte[] value, long offset, Instant now) {
    WireReader in = new WireReader(value);
    if (MessageFormat.readType(in) != MessageFormat.FRAGMENT) {
      return Optional.of(value);
    }
    String id = in.text();
    int size = in.smallNumber();
    int start = in.smallNumber();
    int length = in.value();
    if (length < 0 || length > size - start) {
      throw new UnreadableMessage("a fragment lies outside its message");
    } else if (size > Runtime.getRuntime().maxMemory() / 2) {
      throw new UnreadableMessage(
          "its " + Sizes.format(size) + " are more than half of this process's heap");
    }
    Partial partial =
        start == 0
            ? partials.computeIfAbsent(id, unused -> new Partial(offset, size))
            : partials.get(id);
    if (partial == null || partial.filled != start || partial.bytes.length != size) {
      return Optional.empty();
    }
    System.arraycopy(value, in.valueStart(), partial.bytes, start, length);
    partial.filled += length;
    partial.lastHeard = now;
    if (partial.filled < size) {
      return Optional.empty();
    }
    partials.remove(id);
    return Optional.of(partial.bytes);
  }

  /**
   * Gives up on dead senders. Only a reader that has just found nothing more to read can tell them.
   */
  public void forgetAbandoned(Instant now) {
    partials.values().removeIf(partial -> partial.lastHeard.plus(PATIENCE).isBefore(now));
  }

  /**
   * The offset from which a successor must read, if this reader has come as far as {@code next}.
   */
  public long resumeAt(long next) {
    return partials.values().stream()
        .mapToLong(partial -> partial.firstOffset)
        .reduce(next, Math::min);
  }
}
