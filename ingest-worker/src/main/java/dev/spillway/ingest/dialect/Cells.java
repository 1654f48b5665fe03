package dev.spillway.ingest.dialect;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Forwarder;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.event.TagCopy;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Names the cells of rows by the heading of their table. */
final class Cells implements Labeller {
  static final ElementName COLUMN = ElementName.written("column");

  /**
   * The heading of the rows from one ordinal on.
   *
   * @param firstData the ordinal of the first row that is neither the heading nor a title above it
   * @param names by the column's number from 1
   */
  record Heading(long firstRow, long firstData, Map<Integer, String> names) {}

  /** Counts the cells of one row. */
  static final class Counter {
    private int next = 1;

    /** The number of a cell's column. A cell may skip some, or cover several. */
    int of(StartTag cell) {
      int column = Math.max(next, number(cell, "Index"));
      next = column + 1 + number(cell, "MergeAcross");
      return column;
    }

    private static int number(StartTag cell, String localName) {
      String value = attribute(cell, localName).strip();
      return value.matches("[0-9]{1,6}") ? Integer.parseInt(value) : 0;
    }
  }

  private final String row;
  private final String cell;
  private final NavigableMap<Long, Heading> headings = new TreeMap<>();
  private Map<Integer, String> names = Map.of();

  /** Takes the local names of rows and cells. */
  Cells(String row, String cell, List<Heading> all) {
    this.row = row;
    this.cell = cell;
    all.forEach(heading -> headings.put(heading.firstRow(), heading));
  }

  static List<Heading> read(WireReader in) {
    return in.list(
        from ->
            new Heading(
                from.number(),
                from.number(),
                from.list(name -> Map.entry(name.smallNumber(), name.text())).stream()
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue))));
  }

  /**
   * The names of a heading's cells. One that comes again gets a number, and a blank one is left
   * out.
   */
  static Map<Integer, String> distinct(SortedMap<Integer, String> texts) {
    Map<Integer, String> names = new HashMap<>();
    Set<String> given = new HashSet<>();
    texts.forEach(
        (column, text) -> {
          // A path must be able to quote it.
          String plain = text.strip().replaceAll("\\s+", " ").replace('"', '\'');
          String name = plain;
          for (int number = 2; !given.add(name); number++) {
            name = plain + " " + number;
          }
          if (!plain.isEmpty()) {
            names.put(column, name);
          }
        });
    return names;
  }

  /** The value of an attribute in any namespace, or the empty string. */
  static String attribute(StartTag tag, String localName) {
    for (int i = 0; i < tag.attributeCount(); i++) {
      if (tag.attributeLocalName(i).equals(localName)) {
        return tag.attributeValue(i);
      }
    }
    return "";
  }

  @Override
  public boolean claims(String localName, long ordinal) {
    Map.Entry<Long, Heading> heading = localName.equals(row) ? headings.floorEntry(ordinal) : null;
    return heading != null && ordinal < heading.getValue().firstData();
  }

  @Override
  public void reach(long ordinal) {
    Map.Entry<Long, Heading> heading = headings.floorEntry(ordinal);
    names = heading == null ? Map.of() : heading.getValue().names();
  }

  @Override
  public SaxHandler inRecord(SaxHandler next) {
    return new Forwarder(next) {
      private Counter columns = new Counter();
      private int depth;

      @Override
      public void resetDocument() throws IOException {
        columns = new Counter();
        depth = 0;
        super.resetDocument();
      }

      @Override
      public void startElement(StartTag tag) throws IOException {
        boolean isCell =
            depth++ == 1
                && tag.localName().equals(cell)
                && tag.attribute(COLUMN.localName()) == null;
        super.startElement(
            isCell
                ? TagCopy.of(tag).with(new TagCopy.Entry(COLUMN, nameOf(columns.of(tag))))
                : tag);
      }

      @Override
      public void endElement(Name name) throws IOException {
        depth--;
        super.endElement(name);
      }
    };
  }

  @Override
  public void writeTo(WireWriter out) {
    out.list(
        headings.values(),
        (heading, to) ->
            to.number(heading.firstRow())
                .number(heading.firstData())
                .list(
                    new TreeMap<>(heading.names()).entrySet(),
                    (name, last) -> last.number(name.getKey()).text(name.getValue())));
  }

  private String nameOf(int column) {
    String name = names.get(column);
    return name != null ? name : "column " + column;
  }
}
