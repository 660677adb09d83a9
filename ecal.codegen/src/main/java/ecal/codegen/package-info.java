/** The processor, which validates each record, fills a model of it, and then renders that. */
@NullMarked
package ecal.codegen;

import org.jspecify.annotations.NullMarked;
