package dev.spillway.ingest.mapping;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.RecordSelector;
import java.util.List;
import javax.xml.validation.Schema;
import org.jspecify.annotations.Nullable;

/**
 * How the records of a source become nodes.
 *
 * @param name also the folder that the nodes go into
 * @param absolutePaths the value paths that lead outside the records
 * @param ordered whether its records are stored in document order, after the earlier jobs on its
 *     collections
 * @param schema what each record must be valid against
 * @param schemaFiles that schema's files, packed; else no bytes
 * @param text the YAML that this was read from, which is how a job keeps it
 */
public record Mapping(
    String name,
    List<RecordMapping> records,
    List<ValuePath> absolutePaths,
    boolean allowEmpty,
    boolean ordered,
    @Nullable Schema schema,
    Bytes schemaFiles,
    String text)
    implements RecordSelector {

  public MappingText asText() {
    return new MappingText(text, schemaFiles);
  }

  public List<RecordKind> kinds() {
    return records.stream().map(RecordMapping::kind).toList();
  }

  /** Whether its records are the actions of a control file. */
  public boolean imports() {
    return records.stream().anyMatch(record -> record.action() == RecordKind.Action.IMPORT);
  }

  /** The folder under the root that its nodes go into; empty if they say where they go. */
  public String folder() {
    return imports() ? "" : name;
  }

  /** Whether some records are known by their place in the source. */
  public boolean hasKeylessRecords() {
    return records.stream().anyMatch(record -> record.key().isEmpty());
  }

  /**
   * Whether the source is one split. That includes sources whose records of different kinds can
   * meet at one node: each is then counted as it would be in the order of the document. Jobs that
   * are under way go on by this rule, so it is part of the format of messages.
   */
  public boolean needsDocumentOrder() {
    List<RecordKind> writing =
        kinds().stream()
            .filter(
                kind ->
                    kind.action() == RecordKind.Action.UPSERT
                        && kind.sets(RecordKind.NodeProperty.KEY))
            .distinct()
            .toList();
    return ordered
        || writing.stream().map(RecordKind::collection).distinct().count() < writing.size();
  }

  /** The first entry whose path matches takes the element. */
  @Override
  public int select(List<Ancestor> ancestors, Name element) {
    int depth = ancestors.size();
    for (int kind = 0; kind < records.size(); kind++) {
      if (records
          .get(kind)
          .path()
          .matches(level -> level == depth ? element : ancestors.get(level).name(), depth)) {
        return kind;
      }
    }
    return NO_RECORD;
  }

  @Override
  public boolean needsNamespace() {
    for (RecordMapping record : records) {
      if (record.path().needsNamespace()) {
        return true;
      }
    }
    return false;
  }
}
