package dev.spillway.xml.fault;

import dev.spillway.common.api.Internal;
import java.io.IOException;

/** Thrown by a handler that will not take the element it is given. The parser adds the place. */
@Internal
public final class Refusal extends IOException {
  private final String problem;
  private final String remedy;

  public Refusal(String problem, String remedy) {
    super(problem);
    this.problem = problem;
    this.remedy = remedy;
  }

  public XmlFault at(Place place) {
    return new XmlFault(place, problem, remedy);
  }
}
