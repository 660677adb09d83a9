/** Finds, decodes and parses configuration files. It knows their syntax and nothing of what a key means. */
@NullMarked
package ecal.api.internal.configfile;

import org.jspecify.annotations.NullMarked;
