package dev.cosmoscassandra.retry.internal.call;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;

/**
 * The driver's futures fail with the error itself, and callers test its type; derived ones wrap it.
 */
public final class Unwrapped {
  private Unwrapped() {}

  /** A future with the same outcome, which fails with the bare error. */
  public static <T> CompletableFuture<T> of(CompletionStage<T> stage) {
    CompletableFuture<T> result = new CompletableFuture<>();
    stage.whenComplete(
        (value, error) -> {
          if (error == null) {
            result.complete(value);
          } else {
            result.completeExceptionally(cause(error));
          }
        });
    return result;
  }

  public static Throwable cause(Throwable error) {
    Throwable cause = error.getCause();
    return error instanceof CompletionException && cause != null ? cause : error;
  }
}
