package dev.cosmoscassandra.retry.internal.call;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The future that a program gets for a request. It notes whether the program, through it or through
 * a stage derived from it, has done anything that would show a failure. A write that fails unseen
 * must fail its Spark task, and one whose failure the program has handled must not.
 */
public final class Outcome<T> extends CompletableFuture<T> {
  private final Outcome<?> origin;
  private final Runnable onCancel;
  private volatile Runnable onFailure = () -> {};
  private volatile boolean watched;
  private volatile @Nullable Throwable failure;

  Outcome(Runnable onCancel) {
    this.origin = this;
    this.onCancel = onCancel;
  }

  private Outcome(Outcome<?> origin) {
    this.origin = origin;
    this.onCancel = () -> {};
  }

  public boolean isWatched() {
    return watched;
  }

  /** The error with which the request ended, if any. Asking does not count as watching. */
  public @Nullable Throwable failure() {
    return failure;
  }

  /** Runs an action if the request fails, or has failed. This does not count as watching. */
  public void onFailure(Runnable action) {
    onFailure = action;
    if (failure != null) {
      action.run();
    }
  }

  /** Ends the request with a value, or with an error if there is one. */
  void end(@Nullable T value, @Nullable Throwable error) {
    if (error == null) {
      complete(value);
    } else if (!isCancelled()) {
      failure = Unwrapped.cause(error);
      onFailure.run();
      completeExceptionally(Unwrapped.cause(error));
    }
  }

  /** Java 9 and later make derived stages by this method. */
  public <U> CompletableFuture<U> newIncompleteFuture() {
    return new Outcome<>(origin);
  }

  @Override
  public boolean cancel(boolean interrupt) {
    boolean cancelled = super.cancel(interrupt);
    onCancel.run();
    return cancelled;
  }

  /** The way to {@code get}, {@code join}, {@code allOf} and {@code thenCompose}. */
  @Override
  public CompletableFuture<T> toCompletableFuture() {
    origin.watched = true;
    return this;
  }

  @Override
  public CompletableFuture<T> exceptionally(Function<Throwable, ? extends T> action) {
    origin.watched = true;
    return super.exceptionally(action);
  }

  @Override
  public CompletableFuture<T> whenComplete(BiConsumer<? super T, ? super Throwable> action) {
    origin.watched = true;
    return super.whenComplete(action);
  }

  @Override
  public CompletableFuture<T> whenCompleteAsync(BiConsumer<? super T, ? super Throwable> action) {
    origin.watched = true;
    return super.whenCompleteAsync(action);
  }

  @Override
  public CompletableFuture<T> whenCompleteAsync(
      BiConsumer<? super T, ? super Throwable> action, Executor executor) {
    origin.watched = true;
    return super.whenCompleteAsync(action, executor);
  }

  @Override
  public <U> CompletableFuture<U> handle(BiFunction<? super T, Throwable, ? extends U> action) {
    origin.watched = true;
    return super.handle(action);
  }

  @Override
  public <U> CompletableFuture<U> handleAsync(
      BiFunction<? super T, Throwable, ? extends U> action) {
    origin.watched = true;
    return super.handleAsync(action);
  }

  @Override
  public <U> CompletableFuture<U> handleAsync(
      BiFunction<? super T, Throwable, ? extends U> action, Executor executor) {
    origin.watched = true;
    return super.handleAsync(action, executor);
  }
}
