package dev.spillway.console.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.feed.FeedTable;
import dev.spillway.console.http.FormValues;
import dev.spillway.engine.context.Mappings;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** What the import page sends, and the requests that it stands for. */
record ImportForm(FormValues form, Mappings mappings) {
  private static final String ELEMENTS = "elements.";

  /** Comes back with the form, to tell whether the user has edited the mapping. */
  static String markOf(String yaml) {
    return HexFormat.of()
        .formatHex(BlobRef.digest().digest(yaml.replace("\r\n", "\n").strip().getBytes(UTF_8)));
  }

  /** The field in which a table's count from the inference comes back. */
  static String elementsField(FeedTable.Address table) {
    return ELEMENTS + table.category() + "/" + table.set();
  }

  String feed() {
    return form.text("feed").strip();
  }

  List<String> key() {
    return form.all("key");
  }

  /** Whether the mapping is still the one that was inferred. */
  boolean isAsInferred() {
    return form.optional("start").isEmpty() && markOf(form.text("yaml")).equals(form.text("mark"));
  }

  boolean loadsIntoFeed() {
    return isAsInferred() && !feed().isEmpty();
  }

  Map<String, Object> toInfer() {
    Map<String, Object> request =
        feed().isEmpty()
            ? Requests.of(form, "source", "encoding", "sets")
            : Requests.of(form, "source", "encoding", "feed");
    request.put("key", key());
    return request;
  }

  Map<String, Object> withMapping() {
    Map<String, Object> request = Requests.of(form, "source", "encoding", "max_rejects");
    if (form.text("yaml").isBlank()) {
      throw Failure.usage("there is no mapping yet");
    }
    form.optional("start")
        .filter(name -> Requests.isUnchanged(form, mappings.yaml(name)))
        .ifPresentOrElse(
            name -> request.put("mapping", name),
            () -> request.put("mapping_yaml", form.text("yaml")));
    return request;
  }

  Map<String, Object> toLoad() {
    Map<String, Object> request = loadsIntoFeed() ? toInfer() : withMapping();
    request.putAll(Requests.of(form, "max_rejects", "undo_on_failure", "sync", "force"));
    return request;
  }
}
