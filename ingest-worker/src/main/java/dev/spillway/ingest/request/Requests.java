package dev.spillway.ingest.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Arrival;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.settings.Sizes;
import dev.spillway.common.topic.Kafka;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.Locations;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;

/**
 * Makes sense of a message on the ingest topic: a path or URL, a JSON object, or XML. For the event
 * of a bucket, see {@link BucketEvent}.
 */
public final class Requests {
  private static final String FORMS =
      "\nSend a path from / or a URL on one line, a JSON object with \"source\", or the XML itself.";

  private Requests() {}

  /** Returns the request, or fails with why there is none. */
  public static JobRequest read(Envelope message) {
    if (message.value().length() > Envelope.LARGEST) {
      throw Failure.input(
          "the message is larger than "
              + Sizes.format(Envelope.LARGEST)
              + "\nSend the path of a file.");
    }
    byte[] bytes = message.value().toArray();
    if (Content.startsLikeXml(bytes)) {
      return plain("", message);
    }
    String text;
    try {
      text =
          UTF_8
              .newDecoder()
              .decode(ByteBuffer.wrap(bytes))
              .toString()
              .replaceFirst("^\uFEFF", "")
              .strip();
    } catch (CharacterCodingException e) {
      throw Failure.input("the message is neither XML nor text in UTF-8" + FORMS);
    }
    if (text.startsWith("{")) {
      return RequestJson.read(text, message.mapping(), message.feed());
    } else if (text.isEmpty()) {
      throw Failure.input("the message is empty" + FORMS);
    } else if (text.lines().count() > 1) {
      throw Failure.input("the message has several lines, and is neither JSON nor XML" + FORMS);
    } else if (!text.startsWith("/") && !Locations.isUrl(text)) {
      throw Failure.input(
          "the message "
              + Phrases.quote(text)
              + " is neither a whole path, a URL, JSON nor XML"
              + FORMS);
    }
    return plain(text, message);
  }

  /** The request for a source, with what the headers of its message say. */
  public static JobRequest plain(String source, Envelope message) {
    return JobRequest.plain(source, message.mapping())
        .intoFeed(message.feed().isEmpty() ? null : FeedRequest.plain(message.feed()));
  }

  /** A message that makes no sense counts as a request, whose job then says why. */
  public static Arrival describe(Envelope message, Kafka.TopicInfo ingest, long offset) {
    String name = nameOf(ingest, offset);
    try {
      BucketEvent event = BucketEvent.in(message).orElse(null);
      if (event == null) {
        String source = read(message).source();
        return new Arrival(
            Arrival.Kind.REQUEST, source.isEmpty() ? name : Locations.shown(source), "");
      }
      List<BucketEvent.NewObject> objects = event.objects();
      return new Arrival(
          objects.isEmpty() ? Arrival.Kind.OTHER_EVENT : Arrival.Kind.NEW_OBJECT,
          objects.size() == 1 ? Locations.shown(objects.get(0).location()) : name,
          event.id());
    } catch (Failure nonsense) {
      return new Arrival(Arrival.Kind.REQUEST, name, "");
    }
  }

  /** Names a message. */
  public static String nameOf(Kafka.TopicInfo ingest, long offset) {
    return ingest.name() + "@" + offset;
  }
}
