/** A generated struct, written and read in place, with the layout of eCAL's own zero-copy sample. */
@NullMarked
package ecal.examples.table;

import org.jspecify.annotations.NullMarked;
