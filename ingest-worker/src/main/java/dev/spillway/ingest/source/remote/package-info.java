/** Reads sources on web servers, in S3 and over SFTP, and keeps blobs in S3. */
@Internal
@NullMarked
package dev.spillway.ingest.source.remote;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
