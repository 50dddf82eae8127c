import type { VNode } from 'preact';

interface TableProps {
  label: string;
  columns: { label: string; unit: string }[];
  rows: [band: string, cells: string[]][];
}

export const bandName = (centreHz: number): string => (centreHz < 1000 ? `${centreHz}` : `${centreHz / 1000}k`);

/** A row for each band. */
export function BandTable({ label, columns, rows }: TableProps): VNode {
  return (
    <table class="room-table" aria-label={label}>
      <thead>
        <tr>
          {[{ label: 'Band', unit: 'Hz' }, ...columns].map((column) => (
            <th key={column.label} scope="col">
              {column.label} <small>{column.unit}</small>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([band, cells]) => (
          <tr key={band}>
            <th scope="row">{band}</th>
            {cells.map((cell, index) => (
              <td key={columns[index].label}>{cell.replace(/^-$/, '–').replace('-', '−')}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
