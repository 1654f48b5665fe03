package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.feed.FeedTable;
import dev.spillway.common.row.AttributeType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says how the tables of a model come from those of the one before. */
final class Difference {
  private final String feed;
  private final Model model;
  private final Map<Integer, Part> before;
  private final List<FeedTable> tables = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  /** Takes the parts as they were, by their ids. */
  Difference(String feed, Model model, Map<Integer, Part> before) {
    this.feed = feed;
    this.model = model;
    this.before = before;
    List<Part> all = model.tables();
    all.forEach(table -> add(table, table.parent == null ? -1 : all.indexOf(table.around())));
  }

  List<FeedTable> tables() {
    return tables;
  }

  List<String> notes() {
    return notes;
  }

  /**
   * A key is a text as the source has it, so only such a column can give one to a stored record.
   */
  private static boolean keepsItsText(Part part) {
    AttributeType type = part.typeOf(Part.Role.VALUE);
    return type == AttributeType.TEXT
        || type == AttributeType.INTEGER
        || (type == AttributeType.DATE && !part.is(Part.Trait.NEEDS_FORMATS));
  }

  private void add(Part table, int parent) {
    Part old = before.get(table.id);
    boolean stays = old != null && old.isTable() && address(old).equals(address(table));
    if (old == null) {
      notes.add("new table " + name(table) + ", for " + Phrases.oneLine(model.path(table)));
    } else if (!old.isTable()) {
      notes.add(
          "new table "
              + name(table)
              + ", for "
              + Phrases.oneLine(model.path(table))
              + ", whose values have moved out of "
              + name(old.owner()));
    } else if (!stays) {
      notes.add("the rows of " + name(old) + " have moved to " + name(table));
    }
    List<FeedTable.Column> columns = new ArrayList<>();
    table
        .members()
        .forEach(part -> part.roles().forEach(role -> columns.add(column(part, role, stays))));
    Map<Integer, Part> members =
        table.members().collect(Collectors.toMap(part -> part.id, part -> part));
    List<Part> key =
        old == null || old.key.equals(table.key)
            ? List.of()
            : table.key.stream().flatMap(id -> Stream.ofNullable(members.get(id))).toList();
    if (!key.isEmpty()) {
      notes.add(
          name(table)
              + " has the key "
              + String.join(" and ", model.key)
              + "; of stored records that share one, the newest has got it");
    }
    for (Part part : key) {
      if (!keepsItsText(part)) {
        throw Failure.input(
            "the stored records cannot get this key, since "
                + name(table)
                + " does not keep how it was written\nDrop the feed, and load its sources again with the key.");
      }
    }
    tables.add(
        new FeedTable(
            address(table),
            parent,
            model.path(table),
            columns,
            old == null ? null : address(old.owner()),
            key.stream().map(part -> requireNonNull(part.columns.get(Part.Role.VALUE))).toList()));
  }

  private FeedTable.Column column(Part part, Part.Role role, boolean tableStays) {
    Part old = before.get(part.id);
    String name = requireNonNull(part.columns.get(role));
    String from = old == null ? null : old.columns.get(role);
    String shown = name(part.owner()) + "." + name;
    boolean getsType =
        old != null
            && from != null
            && old.is(Part.Trait.UNTYPED)
            && old.typeOf(role) != part.typeOf(role);
    if (old == null || from == null) {
      if (tableStays) {
        notes.add("new column " + shown + ", " + type(part, role));
      }
    } else if (old.typeOf(role) != part.typeOf(role)
        || (tableStays && old.isList() != part.isList())) {
      notes.add(shown + " is now " + type(part, role) + ", and was " + type(old, role));
    }
    String path =
        role.fact()
            .map(fact -> model.path(part).replaceFirst("/$", "") + "/" + fact)
            .orElseGet(() -> model.path(part));
    return new FeedTable.Column(name, path, from, getsType ? part.typeOf(role) : null);
  }

  private FeedTable.Address address(Part table) {
    return address(feed, table);
  }

  static FeedTable.Address address(String feed, Part table) {
    if (table.isNode()) {
      return new FeedTable.Address(feed + "." + table.name, "");
    }
    FeedTable.Address around = address(feed, table.around());
    return new FeedTable.Address(
        around.category(), around.isSet() ? around.set() + "/" + table.name : table.name);
  }

  private String name(Part table) {
    return feed + "." + table.table;
  }

  private static String type(Part part, Part.Role role) {
    return (part.isList() ? "a list of " : "") + part.typeOf(role).label();
  }
}
