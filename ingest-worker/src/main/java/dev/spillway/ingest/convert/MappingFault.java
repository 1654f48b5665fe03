package dev.spillway.ingest.convert;

import dev.spillway.xml.fault.Place;
import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.split.RecordReader;
import java.io.IOException;
import java.util.List;

/** A well-formed record that does not fit its mapping. */
public final class MappingFault extends Exception {
  private final int element;
  private final String problem;
  private final String remedy;

  MappingFault(int element, String problem, String remedy) {
    super(problem, null, false, false);
    this.element = element;
    this.problem = problem;
    this.remedy = remedy;
  }

  /** Places this at the element that it is about, in the reader's current record. */
  public XmlFault in(RecordReader reader) throws IOException {
    return reader.faultAtElement(element, problem, remedy);
  }

  /** The same, for a record on a tape of its own, given the place of each of its elements. */
  public XmlFault among(List<Place> places) {
    return new XmlFault(places.get(element < places.size() ? element : 0), problem, remedy);
  }
}
