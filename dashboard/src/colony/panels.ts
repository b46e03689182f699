import { lazy, type Component } from 'solid-js'
import type { OperationName } from '#proto'
import type { PanelProps } from './panel-props.ts'

export interface Panel {
  id: string
  title: string
  needs: OperationName
  View: Component<PanelProps>
}

export const panels: Panel[] = [
  {
    id: 'agent',
    title: 'Agent',
    needs: 'transcript',
    View: lazy(() => import('../agent/AgentPanel.tsx')),
  },

  {
    id: 'preview',
    title: 'Preview',
    needs: 'fetchPreview',
    View: lazy(() => import('../preview/PreviewPanel.tsx')),
  },

  {
    id: 'changes',
    title: 'Changes',
    needs: 'changes',
    View: lazy(() => import('../changes/ChangesPanel.tsx')),
  },

  {
    id: 'terminal',
    title: 'Terminal',
    needs: 'attach',
    View: lazy(() => import('../terminal/TerminalPanel.tsx')),
  },
  { id: 'logs', title: 'Logs', needs: 'logs', View: lazy(() => import('../logs/LogsPanel.tsx')) },
]
