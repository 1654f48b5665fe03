package dev.spillway.ingest.mapping;

import dev.spillway.common.row.Nesting;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.mapping.path.NameTest;
import dev.spillway.ingest.mapping.path.OutsidePath;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.split.Ancestor;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.util.List;
import java.util.function.IntFunction;
import javax.xml.validation.Schema;
import org.jspecify.annotations.Nullable;

/**
 * How the records of a source become nodes.
 *
 * @param name also the folder that the nodes go into
 * @param unwrap the elements whose text is the document
 * @param dialect gives some elements their names
 * @param ordered whether its records are stored in document order, after the earlier jobs on its
 *     collections
 * @param skipUnchanged whether a record that is as it was last time leaves its rows alone
 * @param history for how many of its last jobs the old values are kept
 * @param schema what each record must be valid against
 * @param schemaFiles that schema's files, packed; else no bytes
 * @param inferred whether Spillway has made it, for the source at hand
 * @param text the YAML that this was read from, which is how a job keeps it
 */
public record Mapping(
    String name,
    List<RecordMapping> records,
    @Nullable RecordPath unwrap,
    @Nullable Dialect dialect,
    boolean allowEmpty,
    boolean ordered,
    boolean skipUnchanged,
    int history,
    @Nullable Schema schema,
    Bytes schemaFiles,
    boolean inferred,
    String text)
    implements RecordSelector {

  public MappingText asText() {
    return new MappingText(text, schemaFiles);
  }

  public Mapping asInferred() {
    return new Mapping(
        name,
        records,
        unwrap,
        dialect,
        allowEmpty,
        ordered,
        skipUnchanged,
        history,
        schema,
        schemaFiles,
        true,
        text);
  }

  /** One for each entry. A document counts as a record if there is no other. */
  public List<RecordKind> kinds() {
    List<String> groups = groups().stream().map(RecordMapping::category).toList();
    return records.stream()
        .map(
            record ->
                record.kind(
                    inferred,
                    skipUnchanged,
                    hasGroups()
                        ? new Nesting(!record.group() || records.size() == 1, groups)
                        : null))
        .toList();
  }

  /** If it has any, its first entry is the group of the whole source. */
  public boolean hasGroups() {
    return records.get(0).group();
  }

  public List<RecordMapping> groups() {
    return records.stream().filter(RecordMapping::group).toList();
  }

  /**
   * The entry of the group that an element is, given the tags from the root down to it; or {@link
   * #NO_RECORD}.
   */
  public int groupAt(IntFunction<Name> tags, int depth) {
    int kind = firstFrom(0, tags, depth);
    return kind != NO_RECORD && records.get(kind).group() ? kind : NO_RECORD;
  }

  /** The value paths that lead outside the records. */
  public List<OutsidePath> outsidePaths() {
    return records.stream().flatMap(record -> record.outside().stream()).toList();
  }

  /** Whether its records are the actions of a control file. */
  public boolean imports() {
    return records.stream().anyMatch(record -> record.action() == RecordKind.Action.IMPORT);
  }

  /** The folder under the root that its nodes go into; empty if they say where they go. */
  public String folder() {
    return imports() ? "" : name;
  }

  /** Whether one job's history can have the nodes of another. */
  public boolean keepsHistoryOfKeys() {
    return history > 0 && records.stream().anyMatch(record -> !record.key().isEmpty());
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
        records.stream()
            .map(record -> record.kind(false, false, null))
            .filter(
                kind ->
                    kind.action() == RecordKind.Action.UPSERT
                        && kind.sets(RecordKind.NodeProperty.KEY))
            .distinct()
            .toList();
    return ordered
        || writing.stream().map(RecordKind::collection).distinct().count() < writing.size();
  }

  /** The first entry whose path matches is the first to be asked. */
  @Override
  public int select(List<Ancestor> ancestors, Name element) {
    int kind = firstFrom(0, ancestors, element);
    return kind != NO_RECORD && records.get(kind).group() ? NO_RECORD : kind;
  }

  /**
   * The entry that gets a record if the {@code where} of another one does not hold, or {@link
   * #NO_RECORD}.
   */
  public int after(int kind, RecordReader record) {
    int next =
        records.get(kind).where() == null || records.get(kind).nested()
            ? NO_RECORD
            : firstFrom(kind + 1, record.ancestors(), record.selected());
    // Positions in a group are counted by the path, before any record is parsed.
    return next != NO_RECORD && hasGroups() && !records.get(next).hasThePathOf(records.get(kind))
        ? NO_RECORD
        : next;
  }

  @Override
  public boolean needsTag(String localName) {
    for (int kind = 0; kind < records.size(); kind++) {
      if (records.get(kind).path().needsTag(localName)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean asksAncestorsFor(String attribute) {
    // A feed may come to ask for any, and must then be able to replay its earlier rejects.
    return hasGroups()
        || records.stream()
            .map(RecordMapping::path)
            .filter(path -> !path.isUnconditional())
            .flatMap(path -> path.askedOfAncestors().stream())
            .anyMatch(name -> name.equals(attribute) || name.equals(NameTest.ANY));
  }

  private int firstFrom(int first, List<Ancestor> ancestors, Name element) {
    int depth = ancestors.size();
    return firstFrom(first, level -> level == depth ? element : ancestors.get(level).tag(), depth);
  }

  private int firstFrom(int first, IntFunction<Name> tags, int depth) {
    for (int kind = first; kind < records.size(); kind++) {
      if (records.get(kind).path().matches(tags, depth)) {
        return kind;
      }
    }
    return NO_RECORD;
  }
}
