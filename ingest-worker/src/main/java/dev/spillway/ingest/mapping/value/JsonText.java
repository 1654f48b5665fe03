package dev.spillway.ingest.mapping.value;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.io.IOException;

/** JSON that PostgreSQL will take as it is. */
final class JsonText {
  private static final JsonFactory STRICT =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
          .build();

  private JsonText() {}

  /** Returns the text if it is one JSON value, of which jsonb would lose nothing. */
  static String checked(String text) throws BadValue {
    try (JsonParser parser = STRICT.createParser(text)) {
      do {
        JsonToken token = parser.nextToken();
        if (token == null) {
          throw notJson("it is empty");
        } else if (token.isNumeric()) {
          Numbers.decimal(parser.getText());
        } else if (!Texts.isStorable(parser.getText())) {
          throw new BadValue(
              "holds U+0000 or half of a surrogate pair, which PostgreSQL cannot store in JSON",
              "Use type: text.");
        }
      } while (!parser.getParsingContext().inRoot());
      if (parser.nextToken() != null) {
        throw notJson("more follows its first value");
      }
      return text;
    } catch (IOException e) {
      throw notJson(
          e instanceof JsonProcessingException json
              ? json.getOriginalMessage()
              : Failure.reason(e));
    }
  }

  private static BadValue notJson(String why) {
    return new BadValue(
        "is not JSON: " + Phrases.oneLine(why), "Correct the value, or use type: text.");
  }
}
