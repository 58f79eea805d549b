package dev.cosmoscassandra.emulator;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Runs an emulator for a JUnit 5 test class, and passes it to {@link CosmosEmulator} parameters.
 *
 * <pre>
 * &#64;RegisterExtension static CosmosEmulatorExtension cosmos = new CosmosEmulatorExtension();
 * </pre>
 */
public final class CosmosEmulatorExtension
    implements BeforeAllCallback, AfterAllCallback, ParameterResolver {
  private final CosmosEmulator.Builder builder;
  private @Nullable CosmosEmulator emulator;

  // JUnit calls back for each @Nested class too; they share the outer class's emulator.
  private int openClasses;

  public CosmosEmulatorExtension() {
    this(CosmosEmulator.builder());
  }

  public CosmosEmulatorExtension(CosmosEmulator.Builder builder) {
    this.builder = requireNonNull(builder);
  }

  /** The running emulator, from {@code @BeforeAll} methods to {@code @AfterAll} methods. */
  public synchronized CosmosEmulator emulator() {
    if (emulator == null) {
      throw new IllegalStateException(
          "The emulator is not running: register the extension in a static field");
    }
    return emulator;
  }

  @Override
  public synchronized void beforeAll(ExtensionContext context) {
    if (openClasses++ == 0) {
      emulator = builder.start();
    }
  }

  @Override
  public synchronized void afterAll(ExtensionContext context) {
    if (--openClasses == 0 && emulator != null) {
      emulator.close();
      emulator = null;
    }
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == CosmosEmulator.class;
  }

  @Override
  public CosmosEmulator resolveParameter(ParameterContext parameter, ExtensionContext context) {
    return emulator();
  }
}
