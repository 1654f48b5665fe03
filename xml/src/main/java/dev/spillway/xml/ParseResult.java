package dev.spillway.xml;

import dev.spillway.common.value.RecArray;
import dev.spillway.xml.fault.XmlFault;
import java.util.List;

/** What a parse found, in the order in which it was found. */
public record ParseResult(List<ParseError> problems) {

  /** True if there is nothing worse than a warning. */
  public boolean ok() {
    return errorCount() == 0;
  }

  /** How many problems are worse than a warning. */
  public long errorCount() {
    return problems.stream().filter(problem -> problem.type() != ParseError.Type.WARNING).count();
  }

  /**
   * The problems as a table of ErrType, ErrMsg, PublicID, SystemId, LineNumber and ColumnNumber.
   */
  public RecArray errors() {
    RecArray errors =
        RecArray.create("ErrType", "ErrMsg", "PublicID", "SystemId", "LineNumber", "ColumnNumber");
    for (ParseError problem : problems) {
      XmlFault fault = problem.fault();
      errors.addRecord(
          List.of(
              problem.type().label(),
              fault.getMessage(),
              problem.publicId(),
              problem.systemId(),
              fault.place().line(),
              fault.place().column()));
    }
    return errors;
  }
}
