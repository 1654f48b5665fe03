package dev.spillway.ingest.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Envelope;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.source.find.FileNames;
import java.io.IOException;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The notification that an S3 store sends, by itself or in the envelope of SNS or EventBridge.
 *
 * @param objects the new objects that may be sources; none if it tells of something else
 */
public record BucketEvent(List<NewObject> objects) {
  /**
   * An object that has been written.
   *
   * @param location its URL, with the key read as this kind of store writes it
   * @param otherwise the same with the key read in the other way: decoded, or as it stands
   * @param tag its ETag then, or the empty string
   * @param write tells this write from any other of the same key; empty if the event does not
   */
  public record NewObject(String location, String otherwise, String tag, String write) {}

  /** No store sends a larger event. */
  private static final int LARGEST = 1 << 20;

  /** MinIO also says ObjectCreated of a new tag, retention or legal hold. */
  private static final Pattern CREATED =
      Pattern.compile("(s3:)?ObjectCreated(?!:(Put|Delete)(Tagging|Retention|LegalHold))(:.*)?");

  private static final JsonFactory JSON = new JsonFactory();

  /** Returns nothing if the message is no event, and fails if it is one that lacks a part. */
  public static Optional<BucketEvent> in(Envelope message) {
    if (message.value().length() > LARGEST) {
      return Optional.empty();
    }
    byte[] bytes = message.value().toArray();
    return Content.startsLikeXml(bytes) ? Optional.empty() : read(bytes, true);
  }

  /** See {@link Arrival#eventId}. */
  String id() {
    if (objects.stream().anyMatch(object -> object.write().isEmpty())) {
      return "";
    }
    MessageDigest digest = BlobRef.digest();
    for (NewObject object : objects) {
      digest.update(
          String.join("\0", object.location(), object.tag(), object.write(), "").getBytes(UTF_8));
    }
    return HexFormat.of().formatHex(digest.digest(), 0, 16);
  }

  private static Optional<BucketEvent> read(byte[] json, boolean mayBeWrapped) {
    Values values = Values.of(json);
    List<NewObject> objects = new ArrayList<>();
    if (values.has("/Records/0")) {
      for (int i = 0; values.has("/Records/" + i); i++) {
        inRecord(values, "/Records/" + i).ifPresent(objects::add);
      }
    } else if (values.has("/detail-type")) {
      if (values.text("/detail-type").equals("Object Created")) {
        newObject(values, "/detail", values.text("/time"), true).ifPresent(objects::add);
      }
    } else if (values.text("/Type").equals("Notification") && mayBeWrapped) {
      return Optional.of(
          read(values.text("/Message").getBytes(UTF_8), false)
              .orElseThrow(
                  () -> Failure.input("the message is from SNS, and holds no event of a bucket")));
    } else if (!values.text("/Event").equals("s3:TestEvent")
        && !values.text("/Type").matches("(Subscription|Unsubscribe)Confirmation")) {
      return Optional.empty();
    }
    return Optional.of(new BucketEvent(objects.stream().distinct().toList()));
  }

  private static Optional<NewObject> inRecord(Values values, String record) {
    String name = values.text(record + "/eventName");
    if (!name.isEmpty() && !CREATED.matcher(name).matches()) {
      return Optional.empty();
    }
    // Ceph alone sends a key as it stands.
    boolean encoded = !values.text(record + "/eventSource").startsWith("ceph:");
    return newObject(values, record + "/s3", values.text(record + "/eventTime"), encoded);
  }

  private static Optional<NewObject> newObject(
      Values values, String at, String time, boolean encoded) {
    String bucket = "s3://" + values.require(at + "/bucket/name") + "/";
    String object = at + "/object/";
    String written = values.require(object + "key");
    String key = encoded ? decoded(written) : written;
    // Only the name counts, since the prefix that the user has subscribed to may be a hidden one.
    String name = key.substring(key.lastIndexOf('/') + 1);
    if (name.isEmpty() || FileNames.isHiddenOrTemporary(name) || FileNames.isCompanion(name)) {
      return Optional.empty();
    }
    String sequencer = values.text(object + "sequencer").toUpperCase(Locale.ROOT);
    return Optional.of(
        new NewObject(
            bucket + key,
            bucket + (encoded ? written : decoded(written)),
            values.either(object + "eTag", object + "etag").replace("\"", ""),
            values.either(object + "versionId", object + "version-id")
                + (sequencer.isEmpty() ? time : sequencer)));
  }

  private static String decoded(String key) {
    try {
      return URLDecoder.decode(key, UTF_8);
    } catch (IllegalArgumentException notEncoded) {
      return key;
    }
  }

  /** All that a JSON text holds, by JSON Pointer. What is no scalar has the empty string. */
  private record Values(Map<String, String> byPointer) {
    private static final int DEEPEST = 6;

    /** Has nothing if the text is no JSON object. */
    static Values of(byte[] json) {
      Map<String, String> all = new HashMap<>();
      try (JsonParser in = JSON.createParser(json)) {
        for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
          if (token.isScalarValue() || token.isStructStart()) {
            boolean hasText = token.isScalarValue() && token != JsonToken.VALUE_NULL;
            String pointer = in.getParsingContext().pathAsPointer().toString();
            if (all.put(pointer, hasText ? in.getText() : "") != null) {
              return new Values(Map.of()); // A key comes twice, or a second object follows.
            } else if (in.getParsingContext().getNestingDepth() > DEEPEST) {
              in.skipChildren();
            }
          }
        }
        return new Values(all);
      } catch (IOException malformed) {
        return new Values(Map.of());
      }
    }

    boolean has(String pointer) {
      return byPointer.containsKey(pointer);
    }

    String text(String pointer) {
      return byPointer.getOrDefault(pointer, "");
    }

    String either(String pointer, String other) {
      return text(has(pointer) ? pointer : other);
    }

    String require(String pointer) {
      if (text(pointer).isEmpty()) {
        throw Failure.input("the message is like an event of a bucket, but has no " + pointer);
      }
      return text(pointer);
    }
  }
}
