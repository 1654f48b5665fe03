package dev.spillway.ingest.request;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.xml.option.Repair;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A request as a JSON object. An unknown key is an error, since it would be an ignored wish. */
public final class RequestJson {
  private static final List<String> KEYS =
      List.of(
          "source",
          "mapping",
          "feed",
          "frozen",
          "record",
          "key",
          "category",
          "sets",
          "encoding",
          "repair",
          "max_rejects",
          "sync",
          "force",
          "sync_since",
          "undo_on_failure",
          "max_changed",
          "mapping_yaml",
          "schema_files",
          "infer_with");
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  /** A scalar counts as a list of one, and null as none. */
  private final Map<String, List<String>> values = new HashMap<>();

  private RequestJson() {}

  public static String write(JobRequest request) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      out.writeStartObject();
      write(out, "source", request.source());
      write(out, "mapping", request.mappingName());
      write(out, "record", request.hints().records());
      write(out, "key", request.hints().key());
      write(out, "category", request.hints().category());
      write(out, "sets", request.hints().sets());
      write(out, "encoding", request.encoding() == null ? null : request.encoding().name());
      write(out, "repair", request.repairs().stream().map(Repair::label).sorted().toList());
      out.writeNumberField("max_rejects", request.maxRejects());
      write(out, "sync", request.sync() != JobRequest.Sync.NO);
      write(out, "force", request.sync() == JobRequest.Sync.FORCED);
      write(out, "sync_since", request.syncSince());
      write(out, "undo_on_failure", request.caution().undoOnFailure());
      BigDecimal maxChanged = request.caution().maxChanged();
      write(out, "max_changed", maxChanged == null ? null : maxChanged.toPlainString());
      MappingText mapping = request.mapping();
      if (mapping != null) {
        write(out, "mapping_yaml", mapping.yaml());
        write(
            out,
            "schema_files",
            Base64.getEncoder().encodeToString(mapping.schemaFiles().toArray()));
      }
      FeedRequest feed = request.feed();
      if (feed != null) {
        write(out, "feed", feed.name());
        write(out, "frozen", feed.frozen());
        write(out, "infer_with", feed.fellows());
        write(out, "schema_files", Base64.getEncoder().encodeToString(feed.schema().toArray()));
      }
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /**
   * Reads a request.
   *
   * @param header the mapping that the message's header names, or the empty string
   */
  public static JobRequest read(String text, String header) {
    return read(text, header, "");
  }

  /** The same, with the feed that another header names. */
  static JobRequest read(String text, String header, String feed) {
    RequestJson json = new RequestJson();
    try (JsonParser in = JSON.createParser(text)) {
      json.collect(in);
    } catch (IOException e) {
      // Jackson's own words quote the text, which may hold a password.
      JsonLocation at = e instanceof JsonProcessingException wrong ? wrong.getLocation() : null;
      throw Failure.input(
          "the message starts like JSON, but is malformed or repeats a key"
              + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr()));
    }
    return json.request(header).intoFeed(json.feed(feed));
  }

  private void collect(JsonParser in) throws IOException {
    in.nextToken();
    for (String key; (key = in.nextFieldName()) != null; ) {
      if (!KEYS.contains(key)) {
        throw Failure.input(
            "a request has no key " + Phrases.quote(key) + "\n" + Suggestion.offer(key, KEYS));
      }
      List<String> items = new ArrayList<>();
      if (in.nextToken() == JsonToken.START_ARRAY) {
        while (in.nextToken() != JsonToken.END_ARRAY) {
          items.add(scalar(key, in));
        }
      } else if (in.currentToken() != JsonToken.VALUE_NULL) {
        items.add(scalar(key, in));
      }
      values.put(key, items);
    }
    if (in.nextToken() != null) {
      throw Failure.input(
          "the message goes on after its JSON object\nSend each request as a message of its own.");
    }
  }

  private JobRequest request(String header) {
    String source =
        one("source")
            .filter(text -> !text.isBlank())
            .orElseThrow(() -> Failure.input("the request has no \"source\""));
    String name = one("mapping").orElse(header);
    Optional<MappingText> mapping =
        one("mapping_yaml").map(yaml -> new MappingText(yaml, schemaFiles()));
    Hints hints =
        new Hints(
            all("record"),
            all("key"),
            one("category").orElse(null),
            flag("sets"),
            null,
            Long.MAX_VALUE);
    if (!(header.isEmpty() || header.equals(name)) || (mapping.isPresent() && !name.isEmpty())) {
      throw Failure.input("the message gives two mappings");
    } else if (!hints.equals(Hints.NONE) && (mapping.isPresent() || !name.isEmpty())) {
      throw Failure.input(
          "\"record\", \"key\", \"category\" and \"sets\" steer inference, so they do not go with a mapping");
    }
    String maxRejects = one("max_rejects").orElse(String.valueOf(JobRequest.USUAL_MAX_REJECTS));
    if (!maxRejects.matches("[0-9]{1,19}") || new BigInteger(maxRejects).bitLength() > 63) {
      throw Failure.input("\"max_rejects\" must be a whole number from 0");
    }
    return new JobRequest(
        source,
        name,
        mapping.orElse(null),
        hints,
        one("encoding").map(encoding -> JobRequest.encoding("\"encoding\"", encoding)).orElse(null),
        JobRequest.repairs(
            "\"repair\"",
            all("repair").stream().flatMap(Pattern.compile(",")::splitAsStream).toList()),
        Long.parseLong(maxRejects),
        !flag("sync")
            ? JobRequest.Sync.NO
            : flag("force") ? JobRequest.Sync.FORCED : JobRequest.Sync.UP_TO_THE_LIMIT,
        one("sync_since").orElse(""),
        null,
        new Caution(
            flag("undo_on_failure"),
            one("max_changed").map(text -> Caution.percent("\"max_changed\"", text)).orElse(null)));
  }

  private @Nullable FeedRequest feed(String header) {
    String name = one("feed").orElse(header);
    if (!header.isEmpty() && !header.equals(name)) {
      throw Failure.input("the message gives two feeds");
    } else if (name.isEmpty() && (flag("frozen") || !all("infer_with").isEmpty())) {
      throw Failure.input("\"frozen\" and \"infer_with\" need \"feed\"");
    }
    return name.isEmpty()
        ? null
        : new FeedRequest(name, flag("frozen"), schemaFiles(), all("infer_with"));
  }

  private Bytes schemaFiles() {
    try {
      return Bytes.of(Base64.getDecoder().decode(one("schema_files").orElse("")));
    } catch (IllegalArgumentException e) {
      throw Failure.input("\"schema_files\" is not what spillway submit writes");
    }
  }

  private List<String> all(String key) {
    return values.getOrDefault(key, List.of());
  }

  private Optional<String> one(String key) {
    if (all(key).size() > 1) {
      throw Failure.input("\"" + key + "\" takes one value");
    }
    return all(key).stream().findFirst();
  }

  private boolean flag(String key) {
    String value = one(key).orElse("false");
    if (!value.matches("true|false")) {
      throw Failure.input("\"" + key + "\" must be true or false");
    }
    return value.equals("true");
  }

  private static String scalar(String key, JsonParser in) throws IOException {
    if (!in.currentToken().isScalarValue() || in.currentToken() == JsonToken.VALUE_NULL) {
      throw Failure.input("\"" + key + "\" must be text, a number, true or false");
    }
    return in.getText();
  }

  private static void write(JsonGenerator out, String key, @Nullable String text)
      throws IOException {
    if (text != null && !text.isEmpty()) {
      out.writeStringField(key, text);
    }
  }

  private static void write(JsonGenerator out, String key, boolean flag) throws IOException {
    if (flag) {
      out.writeBooleanField(key, true);
    }
  }

  private static void write(JsonGenerator out, String key, List<String> texts) throws IOException {
    if (!texts.isEmpty()) {
      out.writeFieldName(key);
      out.writeArray(texts.toArray(String[]::new), 0, texts.size());
    }
  }
}
