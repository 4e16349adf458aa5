/**
 * The server that rooms meet on. Start at {@link Relay}.
 *
 * <p>Applications implement only {@link Authorizer} and {@link RelayListener}.
 */
@NullMarked
package dev.punctual.relay;

import org.jspecify.annotations.NullMarked;
