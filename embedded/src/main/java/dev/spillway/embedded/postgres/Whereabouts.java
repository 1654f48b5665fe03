package dev.spillway.embedded.postgres;

/** Where the processes of a server are, as seen from this one. */
enum Whereabouts {
  /** None is left. */
  NOWHERE,
  /** Its port and its process id mean the same here as there. */
  HERE,
  /** It can be used but not stopped, as its process id would be a stranger's here. */
  SAME_NETWORK,
  /** Its port, if anything listens on it here, is a stranger's. */
  ELSEWHERE,
  /** It holds no lock, and this system cannot tell whether it runs elsewhere. */
  UNKNOWN;

  boolean isReachable() {
    return this == HERE || this == SAME_NETWORK;
  }
}
