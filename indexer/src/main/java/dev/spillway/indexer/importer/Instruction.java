package dev.spillway.indexer.importer;

import dev.spillway.common.row.ImporterField;
import dev.spillway.common.row.Row;
import dev.spillway.common.row.RowRecords;
import dev.spillway.common.value.Record;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.Upload;
import dev.spillway.indexer.tree.Subtype;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One {@code node} of a control file, as the worker has read it. */
record Instruction(Row row, Record values) {
  Instruction(Row row) {
    this(row, row.unpack());
  }

  String action() {
    return text(ImporterField.ACTION).orElseThrow();
  }

  Optional<String> title() {
    return Optional.ofNullable(RowRecords.text(values, RowRecords.NAME));
  }

  Optional<String> extendedData() {
    return Optional.ofNullable(RowRecords.text(values, RowRecords.EXTENDED_DATA));
  }

  Optional<Subtype> type() {
    return text(ImporterField.TYPE).map(Subtype::of);
  }

  /** The subtype of a node that this creates. */
  Subtype typeOfNew() {
    return type()
        .orElse(
            upload().isPresent()
                ? Subtype.DOCUMENT
                : text(ImporterField.URL).isPresent()
                    ? Subtype.URL
                    : path(ImporterField.ORIGINAL).isEmpty() ? Subtype.FOLDER : Subtype.SHORTCUT);
  }

  Optional<Upload> upload() {
    return text(ImporterField.FILE)
        .map(
            json ->
                new Upload(
                    TypedValues.blob(Json.parse(json)),
                    text(ImporterField.FILE_NAME).orElse(null),
                    text(ImporterField.MIME_TYPE).orElse(null)));
  }

  Optional<String> text(ImporterField field) {
    return get(field) instanceof String text ? Optional.of(text) : Optional.empty();
  }

  Optional<Instant> time(ImporterField field) {
    return get(field) instanceof Instant time ? Optional.of(time) : Optional.empty();
  }

  List<String> path(ImporterField field) {
    return get(field) instanceof List<?> names
        ? names.stream().map(String::valueOf).toList()
        : List.of();
  }

  private @Nullable Object get(ImporterField field) {
    return values.isColumn(field.label()) == 0 ? null : values.get(field.label());
  }
}
