package dev.spillway.ingest.dialect;

import dev.spillway.common.wire.WireReader;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.split.RecordReader;
import dev.spillway.xml.split.RecordSelector;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * FileMaker's FMPXMLRESULT. The columns of each row are named by the fields of its METADATA, in
 * order.
 */
final class FileMaker implements Dialect {
  @Override
  public String label() {
    return "filemaker";
  }

  @Override
  public String root() {
    return "FMPXMLRESULT";
  }

  @Override
  public String attribute() {
    return Cells.COLUMN.localName();
  }

  @Override
  public List<String> rows() {
    return List.of(root(), "RESULTSET", "ROW");
  }

  @Override
  public Labeller labeller(Opener source) throws IOException {
    SortedMap<Integer, String> fields = new TreeMap<>();
    try (RecordReader reader =
        source.open(
            (ancestors, element) ->
                ancestors.size() == 1 && element.localName().equals("METADATA")
                    ? 0
                    : RecordSelector.NO_RECORD)) {
      if (reader.next()) {
        reader.parseCarefully(
            new SaxHandler() {
              @Override
              public void startElement(StartTag tag) {
                if (tag.localName().equals("FIELD")) {
                  fields.put(fields.size() + 1, Cells.attribute(tag, "NAME"));
                }
              }
            });
      }
    } catch (XmlFault reportedByTheWalk) {
      // The columns that are left go by their numbers.
    }
    return cells(List.of(new Cells.Heading(0, 0, Cells.distinct(fields))));
  }

  @Override
  public Labeller labeller(WireReader state) {
    return cells(Cells.read(state));
  }

  private static Labeller cells(List<Cells.Heading> headings) {
    return new Cells("ROW", "COL", headings);
  }
}
