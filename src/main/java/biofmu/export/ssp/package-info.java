/** A scenario as an SSP package. */
package biofmu.export.ssp;
