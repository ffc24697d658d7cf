/** The catalogue of components that ship with BioFMU. */
package biofmu.library;
