package dev.punctual.internal.runtime;

import dev.punctual.NetworkPath;
import dev.punctual.PathSpec;
import java.io.IOException;
import java.util.List;

/**
 * Keeps a client connection's paths; see {@link dev.punctual.Connection#addPath}. Any thread calls
 * it.
 */
public interface PathOwner {
  NetworkPath addPath(PathSpec spec) throws IOException;

  List<NetworkPath> paths();
}
