package dev.spillway.ingest.map;

import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.split.RecordReader;
import java.io.IOException;

/** A well-formed record that does not fit its mapping. */
public final class Misfit extends Exception {
  private final int element;
  private final String problem;
  private final String remedy;

  Misfit(int element, String problem, String remedy) {
    super(problem, null, false, false);
    this.element = element;
    this.problem = problem;
    this.remedy = remedy;
  }

  /** Places this at the element that it is about, in the reader's current record. */
  public XmlFault in(RecordReader reader) throws IOException {
    return reader.faultAtElement(element, problem, remedy);
  }
}
