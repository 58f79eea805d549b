package dev.cosmoscassandra.ambari.internal;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;

/** A failure whose message is all that the user needs, and holds no secret. */
public final class Problem extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Problem(String message) {
    super(message);
  }

  public Problem(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** Adds why a file could not be used, but not its name, which may be a misplaced secret. */
  public static Problem ofFile(String what, IOException e) {
    String why = e.getMessage();
    if (e instanceof NoSuchFileException) {
      why = "no such file or folder";
    } else if (e instanceof AccessDeniedException) {
      why = "permission denied";
    } else if (e instanceof FileSystemException other) {
      why = other.getReason();
    }
    return new Problem(what + ": " + why, e);
  }
}
