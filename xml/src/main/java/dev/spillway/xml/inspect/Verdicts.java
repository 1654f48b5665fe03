package dev.spillway.xml.inspect;

import dev.spillway.xml.fault.XmlFault;
import dev.spillway.xml.option.Repair;
import java.util.Map;
import java.util.Set;

/** Decides what becomes of the damage that an {@link Inspector} finds. */
public interface Verdicts {
  /**
   * Hears of a fault that can be read past. If this returns, the inspector mends the fault as well
   * as it can, and goes on.
   */
  void fault(XmlFault fault) throws XmlFault;

  /** Says whether damage of a kind is to be repaired, and counts it if so. */
  boolean repairs(Repair repair);

  /** Says whether an entity that cannot be expanded may be left out. */
  boolean skips(String entity, XmlFault why);

  /**
   * Those of a load: it makes some repairs, counts them in {@code made}, and takes no other damage.
   */
  static Verdicts repairing(Set<Repair> wanted, Map<Repair, Long> made) {
    return new Verdicts() {
      @Override
      public void fault(XmlFault fault) throws XmlFault {
        throw fault;
      }

      @Override
      public boolean repairs(Repair repair) {
        if (wanted.contains(repair)) {
          made.merge(repair, 1L, Long::sum);
        }
        return wanted.contains(repair);
      }

      @Override
      public boolean skips(String entity, XmlFault why) {
        return false;
      }
    };
  }
}
