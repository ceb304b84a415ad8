// Package workbook reads one sheet of an Excel .xlsx workbook, with excelize.
//
// That library takes a damaged sheet for a shorter one, and allocates whatever a
// file asks for. So every part is inspected before the library sees it.
package workbook
