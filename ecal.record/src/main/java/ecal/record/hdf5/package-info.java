/** eCAL's measurements, and the subset of HDF5 in which they are stored. */
@NullMarked
package ecal.record.hdf5;

import org.jspecify.annotations.NullMarked;
