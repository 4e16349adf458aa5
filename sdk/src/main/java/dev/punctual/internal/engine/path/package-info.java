/** Each path's state and congestion controller, and the choice among several paths. */
package dev.punctual.internal.engine.path;
