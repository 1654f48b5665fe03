package dev.spillway.console.page;

import dev.spillway.console.http.FormValues;
import java.util.LinkedHashMap;
import java.util.Map;

/** Makes requests of the fields that several forms share. */
final class Requests {
  private Requests() {}

  /** Takes the repairs, and those of some other fields that are filled in. */
  static Map<String, Object> of(FormValues form, String... fields) {
    Map<String, Object> request = new LinkedHashMap<>();
    request.put("repair", form.all("repair"));
    for (String field : fields) {
      form.optional(field).map(String::strip).ifPresent(value -> request.put(field, value));
    }
    return request;
  }

  /**
   * Whether a text area still holds a mapping. If so that goes by its name or job, which also has
   * its schema.
   */
  static boolean isUnchanged(FormValues form, String yaml) {
    return form.text("yaml").strip().equals(yaml.replace("\r\n", "\n").strip());
  }
}
