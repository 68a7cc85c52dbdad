/** The page of a time series, gathered as its steps stream by, in memory that does not grow with them. */
import type { SeriesResult, StepResult } from '../../studies/series/series.js';
import { counted } from '../../support/text.js';
import type { SeriesSummary } from '../series-text.js';
import { Envelope } from './envelope.js';
import type { Page, Section, Series } from './page.js';
import { MOST_ROWS, tableOf } from './sections.js';

export class SeriesPage {
  private readonly curves = {
    minVm: new Envelope(),
    maxVm: new Envelope(),
    lossMw: new Envelope(),
    violationCount: new Envelope(),
  };
  private readonly unsolved: StepResult[] = [];

  add(step: StepResult): void {
    if (step.status !== 'solved' && this.unsolved.length < MOST_ROWS) this.unsolved.push(step);
    for (const [key, curve] of Object.entries(this.curves))
      curve.add(step.step, step[key as keyof SeriesPage['curves']]);
  }

  page(heading: Omit<SeriesResult, 'steps'>, summary: SeriesSummary): Page {
    const { minVm, maxVm, lossMw, violationCount } = this.curves;
    const chart = (title: string, label: string, curves: Record<string, Envelope>): Section => ({
      kind: 'curves',
      title,
      note: summary.unsolved > 0 ? 'Steps that were not solved are left out.' : undefined,
      x: { label: 'Step', whole: true },
      y: { label },
      series: Object.entries(curves).map(([name, curve]): Series => ({
        name,
        style: summary.count > 60 ? 'line' : 'marked',
        points: curve.points(),
      })),
    });
    return {
      title: `Time series of ${heading.case}`,
      summary: `${counted(summary.count, 'step')}, ${summary.unsolved > 0 ? `of which ${summary.unsolved} not solved` : 'all solved'}`,
      facts: summary.extremes(),
      warnings: heading.warnings,
      sections: [
        chart('Voltage', 'Voltage, p.u.', { lowest: minVm, highest: maxVm }),
        chart('Losses', 'MW', { losses: lossMw }),
        chart('Limits broken', 'Voltage and flow violations', { violations: violationCount }),
        ...tableOf(
          'Steps not solved',
          this.unsolved,
          {
            Step: ({ step }) => step,
            Label: ({ label }) => label,
            Status: ({ status }) => status,
            Reason: ({ reason }) => reason,
          },
          summary.unsolved,
        ),
      ],
    };
  }
}
