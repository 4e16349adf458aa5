/**
 * Timestamp feedback and clocks. {@code FeedbackWriter} tells the peer when its packets arrived,
 * and {@code ArrivalTimes} works out when ours did.
 */
package dev.punctual.internal.engine.timestamps;
