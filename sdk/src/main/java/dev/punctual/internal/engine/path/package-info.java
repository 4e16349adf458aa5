/** One path's state, and its congestion controller. */
package dev.punctual.internal.engine.path;
