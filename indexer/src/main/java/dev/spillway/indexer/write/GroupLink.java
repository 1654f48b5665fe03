package dev.spillway.indexer.write;

import dev.spillway.common.message.JobRef;

/**
 * What a row in a mapping with groups is joined to.
 *
 * @param parent the node of its group; 0 for a document
 */
record GroupLink(long parent, long document, long position) {
  /** What such a row is known by if it has no key. */
  String origin(JobRef job) {
    return job.contentHash() + ":" + parent + "." + position;
  }
}
