package dev.spillway.ingest.dialect;

import dev.spillway.common.wire.WireReader;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Excel's XML Spreadsheet 2003. The cells of each sheet are named by its heading row, which may
 * have titles above it.
 */
final class Excel2003 implements Dialect {
  private static final List<String> ROWS = List.of("Workbook", "Worksheet", "Table", "Row");
  private static final int ROWS_LOOKED_AT = 30;
  private static final Set<String> LAYOUT =
      Set.of(
          "Styles",
          "ExcelWorkbook",
          "OfficeDocumentSettings",
          "WorksheetOptions",
          "Column",
          "Names",
          "NamedCell",
          "AutoFilter",
          "ConditionalFormatting",
          "DataValidation",
          "PageBreaks",
          "Sorting");
  private static final Set<String> WITH_LAYOUT_ATTRIBUTES = Set.of("Table", "Row", "Cell", "Data");

  /** The cells of a row that are not blank. */
  private static final class Row implements SaxHandler {
    final long ordinal;
    final NavigableMap<Integer, String> texts = new TreeMap<>();
    final Cells.Counter columns = new Cells.Counter();
    final StringBuilder text = new StringBuilder();
    boolean onlyStrings = true;
    boolean inData;
    int column;
    int depth;

    Row(long ordinal) {
      this.ordinal = ordinal;
    }

    int lastColumn() {
      return texts.isEmpty() ? 0 : texts.lastKey();
    }

    @Override
    public void startElement(StartTag tag) {
      if (++depth == 2 && tag.localName().equals("Cell")) {
        column = columns.of(tag);
      } else if (depth == 3 && tag.localName().equals("Data")) {
        inData = true;
        text.setLength(0);
        onlyStrings &= Cells.attribute(tag, "Type").matches("String|");
      }
    }

    @Override
    public void characters(char[] characters, int start, int length) {
      text.append(characters, start, inData && text.length() < 500 ? length : 0);
    }

    @Override
    public void endElement(Name name) {
      if (depth-- == 3 && inData) {
        inData = false;
        if (!text.toString().isBlank()) {
          texts.put(column, text.toString());
        }
      }
    }
  }

  @Override
  public String label() {
    return "excel-2003";
  }

  @Override
  public String root() {
    return ROWS.get(0);
  }

  @Override
  public String attribute() {
    return Cells.COLUMN.localName();
  }

  @Override
  public List<String> rows() {
    return ROWS;
  }

  @Override
  public boolean isLayout(String parent, String name) {
    return name.startsWith("@")
        ? WITH_LAYOUT_ATTRIBUTES.contains(parent) && !name.equals("@HRef")
        : LAYOUT.contains(name);
  }

  @Override
  public Labeller labeller(Opener source) throws IOException {
    Map<Place, List<Row>> sheets = new LinkedHashMap<>();
    try (RecordReader reader =
        source.open(
            (ancestors, element) ->
                ancestors.size() == 3 && element.localName().equals("Row")
                    ? 0
                    : RecordSelector.NO_RECORD)) {
      while (reader.next()) {
        List<Row> first =
            sheets.computeIfAbsent(reader.ancestors().get(2).place(), table -> new ArrayList<>());
        if (first.size() < ROWS_LOOKED_AT) {
          first.add(read(reader));
        }
      }
    } catch (XmlFault reportedByTheWalk) {
      // It reads no further either.
    }
    return cells(sheets.values().stream().map(Excel2003::heading).toList());
  }

  @Override
  public Labeller labeller(WireReader state) {
    return cells(Cells.read(state));
  }

  private static Labeller cells(List<Cells.Heading> headings) {
    return new Cells("Row", "Cell", headings);
  }

  private static Row read(RecordReader reader) throws IOException {
    Row row = new Row(reader.ordinal());
    try {
      reader.parseCarefully(row);
      return row;
    } catch (XmlFault rejectedByTheWalk) {
      return new Row(reader.ordinal());
    }
  }

  /** The heading is the first row that is about as wide as the sheet, if that has only texts. */
  private static Cells.Heading heading(List<Row> rows) {
    int mostCells = rows.stream().mapToInt(row -> row.texts.size()).max().orElseThrow();
    int lastColumn = rows.stream().mapToInt(Row::lastColumn).max().orElseThrow();
    long first = rows.get(0).ordinal;
    return rows.stream()
        .filter(
            row ->
                !row.texts.isEmpty()
                    && 2 * row.texts.size() >= mostCells
                    && 4 * row.lastColumn() >= 3 * lastColumn)
        .findFirst()
        .filter(row -> row.onlyStrings)
        .map(row -> new Cells.Heading(first, row.ordinal + 1, Cells.distinct(row.texts)))
        .orElse(new Cells.Heading(first, first, Map.of()));
  }
}
